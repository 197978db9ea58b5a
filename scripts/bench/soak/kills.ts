import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, watch } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { seededRandom } from '../../../src/project/random.js';
import { type Daemon, startDaemon } from '../daemon.js';
import { installedGhost, scratchFolder, writeFiles } from '../installed.js';
import { processesIn } from '../processes.js';
import { openShop, pythonShop } from '../shop.js';

const wrong = 'def half(n: int):\n    """\n    >>> half(4)\n    2\n    """\n    return n // 3\n';
const step = (at: number) => `def step_${at}(n: int) -> int:\n    return n + ${at}\n\n\n`;

/**
 * Each daemon gets a new function to write tests for and a change to report. Two in three are killed at a random
 * time since their start, and the third at the moment that it locks or writes.
 */
export async function killAtRandom(ghost: string, count: number): Promise<Record<string, number>> {
  const root = scratchFolder('kills');
  const run = await installedGhost(ghost);
  await openShop(ghost, root, pythonShop);
  writeFiles(root, { 'wrong.py': wrong });
  const findings = new Set((await run(root, 'generate', 'wrong.py')).flatMap(({ id }) => id ?? []));
  const random = seededRandom(1);
  const faults = {
    Torn: 0,
    Lost: 0,
    'Stray files': 0,
    'Stray processes': 0,
    'Failed starts': 0,
    'Stale locks': 0,
  };
  const seen = { Kills: count, 'Within a lock or a write': 0, 'Tests written': 0 };
  let known = testsIn(root);
  let [source, spanMs] = ['', 0];
  for (let at = 0; at <= count; at++) {
    const daemon = startDaemon(ghost, root);
    const path = `steps_${Math.floor(at / 5)}.py`;
    source = at % 5 === 0 ? '' : source;
    daemon.on(({ type, id = '', file }) => {
      if (type === 'error') faults['Failed starts']++;
      if (type === 'finding' && file === 'wrong.py') findings.add(id);
      if (type !== 'ready') return;
      source += step(at);
      writeFiles(root, {
        [path]: source,
        [pythonShop.source]: pythonShop.text(0, at % 2 ? 'stated' : undefined),
      });
    });
    // The first runs to its end, to show how long there is to aim at. Some kills come later, so that there are tests to lose.
    if (at === 0) spanMs = (await daemon.next('idle')).at - daemon.startedAt;
    else if (at % 3 === 0) await firstWrite(root, at % 2 ? 'locks' : 'drafts', daemon);
    else await sleep(random() * spanMs * 1.2);
    await daemon.stop('SIGKILL');

    seen['Within a lock or a write'] += Number(
      ['locks', 'drafts'].some((name) => ownedBy(root, name, daemon.pid)),
    );
    for (let waited = 0; processesIn(root).length > 0 && waited < 2000; waited += 20) await sleep(20);
    faults['Stray processes'] += processesIn(root).length;
    faults['Stray files'] += readdirSync(join(root, 'tests')).filter((name) => !name.endsWith('.py')).length;
    faults.Torn += await tornFiles(root);
    const tests = testsIn(root);
    faults.Lost += [...known].filter((test) => !tests.has(test)).length;
    faults.Lost += [...findings].filter((id) => !existsSync(join(root, `.ghost/findings/${id}.json`))).length;
    seen['Tests written'] += [...tests].filter((test) => !known.has(test)).length;
    known = tests;
  }
  faults['Failed starts'] += Number(!(await run(root, 'check')).some(({ passed }) => passed));
  faults['Stale locks'] = ['locks', 'drafts'].flatMap((name) => namesIn(root, name)).length;
  if (Object.values(faults).some(Boolean)) process.exitCode = 1;
  else rmSync(root, { recursive: true });
  return { ...seen, ...faults };
}

async function firstWrite(root: string, folder: string, daemon: Daemon): Promise<void> {
  await daemon.next('ready');
  mkdirSync(join(root, '.ghost', folder), { recursive: true });
  await new Promise<void>((resolve) => {
    const end = () => resolve(watcher.close());
    const watcher = watch(join(root, '.ghost', folder), end);
    daemon.on(({ type }) => type === 'idle' && end());
  });
}

function namesIn(root: string, folder: string): string[] {
  const path = join(root, '.ghost', folder);
  return existsSync(path) ? readdirSync(path) : [];
}

const ownedBy = (root: string, folder: string, pid: number): boolean =>
  namesIn(root, folder).some((name) => name.includes(`~${pid}~`));

function testsIn(root: string): Set<string> {
  const files = readdirSync(join(root, 'tests')).map((name) =>
    readFileSync(join(root, 'tests', name), 'utf8'),
  );
  return new Set(files.flatMap((text) => text.match(/^def test_.*\n.*/gm) ?? []));
}

async function tornFiles(root: string): Promise<number> {
  const program = fileURLToPath(new URL('count_torn.py', import.meta.url));
  return Number((await execa('python3', ['-I', program], { cwd: root })).stdout);
}
