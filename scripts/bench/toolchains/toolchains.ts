import { readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import { confined } from '../confined.js';
import { startDaemon } from '../daemon.js';
import { install, installedGhost, scratchFolder } from '../installed.js';
import { timeSave } from '../latency/saves.js';
import { median, printRows, timed } from '../table.js';
import { type Subject, subjects } from './subjects.js';

const rounds = 5;

/** `ghost check` and the daemon after an edit of a published package, beside the package's own test command. */
export async function run(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options: { ghost: { type: 'string' }, only: { type: 'string' } } });
  const program = values.ghost ?? (await install());
  const rows: Record<string, Record<string, string | number>> = {};
  for (const [language, subject] of Object.entries(subjects))
    if (!values.only || values.only === language)
      rows[`${language}, ${subject.name}`] = await measure(program, subject);
  printRows(rows);
}

async function measure(program: string, { fetch, prepare, command, passed, file, edit }: Subject) {
  const ghost = await installedGhost(program);
  const folder = scratchFolder('toolchains');
  const root = join(folder, 'source');
  process.env.GHOST_BUILD_CACHE = join(folder, 'builds');
  await fetch(folder);
  await prepare?.(root);
  await execa('git', ['init', '--quiet'], { cwd: root });
  const env = {
    GOCACHE: join(root, '.go-cache'),
    GOPATH: process.env.GOPATH ?? join(homedir(), 'go'),
    CARGO_HOME: process.env.CARGO_HOME ?? join(homedir(), '.cargo'),
    RUSTUP_HOME: process.env.RUSTUP_HOME ?? join(homedir(), '.rustup'),
  };
  const own = async () => {
    const ran = await confined(root, command, { env });
    if (!ran.passed) throw new Error(`${command.join(' ')} fails in ${root}:\n${ran.output.slice(-2000)}`);
    return ran;
  };
  const text = readFileSync(join(root, file), 'utf8');
  const [original, same, wrong] = edit;
  if (!text.includes(original)) throw new Error(`${file} has changed: it lacks ${original}.`);
  const save = (code: string) =>
    writeFileSync(
      join(root, file),
      text.replace(original, () => code),
    );
  const check = () => timed(() => ghost(root, 'check', file));

  const first = await own();
  const [, cold] = await check();
  save(same);
  const [[events, warm], [, theirs]] = [await check(), await timed(own)];
  save(wrong);
  const [broken, alert] = await check();
  save(original);
  await check();
  const scan = JSON.stringify(await ghost(root, 'scan'));
  // Each is new to every cache: a compiler's, and Go's of test results.
  const edits = Array.from({ length: rounds + 1 }, (_, round) =>
    text.replace(original, () => (round % 2 ? original : same)).replace(/\n/, '\n'.repeat(round + 2)),
  );
  const saves = await timeSaves(program, root, file, edits, own);
  const findings = broken.filter(({ type }) => type === 'finding');
  return {
    'Own tests': passed(first.output),
    Ghost: /a run of ([\d,]+ tests?(?:, of which \d+ failed)?)/.exec(scan)?.[1] ?? 'none',
    Selected: events.find(({ type }) => type === 'checked')?.passed ?? 0,
    'First check': cold.toFixed(1),
    'After an edit': warm.toFixed(1),
    'Own command': theirs.toFixed(1),
    'Save to checked': saves.daemon.toFixed(2),
    'Own, same saves': saves.own.toFixed(2),
    Ratio: (saves.daemon / saves.own).toFixed(2),
    Finding: findings.map(({ verdict, symbol }) => `${verdict} in ${symbol}`).join(', '),
    'With its verdict': alert.toFixed(1),
  };
}

/** The median seconds from a save to the daemon's `checked`, and of the own command after it. The first is not counted. */
async function timeSaves(
  program: string,
  root: string,
  file: string,
  texts: string[],
  runOwn: () => Promise<unknown>,
): Promise<{ daemon: number; own: number }> {
  const daemon = startDaemon(program, root);
  const ours: number[] = [];
  const theirs: number[] = [];
  try {
    await daemon.next('ready');
    for (const text of texts) {
      const checked = daemon.next('checked');
      ours.push((await timeSave(daemon, root, [file, text])) / 1000);
      const { passed, failed } = await checked;
      if (!passed || failed)
        throw new Error(`A harmless save of ${file} gave ${passed} passed, ${failed} failed.`);
      const [, seconds] = await timed(runOwn);
      theirs.push(seconds);
    }
  } finally {
    await daemon.stop();
  }
  return { daemon: median(ours.slice(1)), own: median(theirs.slice(1)) };
}
