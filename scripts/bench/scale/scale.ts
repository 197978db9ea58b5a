import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import { startDaemon } from '../daemon.js';
import { install, scratchFolder, writeFiles } from '../installed.js';
import { medianOf, nextText, timeSave } from '../latency/saves.js';
import { cpuSecondsOf, descendantsOf, megabytesOf } from '../processes.js';
import { openShop, pythonShop, typescriptShop } from '../shop.js';
import { median, percent, printRows, sum, timed } from '../table.js';
import { realSources } from './sources.js';
import { measureSuiteSize, pythonPackage, typescriptPackage } from './suite-size.js';

type Sources = [path: string, text: string][];

const idleSeconds = 20;

/** Start-up, memory and latency as a project grows. */
export async function run(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options: { ghost: { type: 'string' }, only: { type: 'string' } } });
  const ghost = values.ghost ?? (await install());
  const wants = (part: string) => !values.only || values.only === part;
  if (wants('commands')) await briefCommands(ghost);
  if (wants('tests')) await growingSuite(ghost);
  const sources = wants('index') || wants('growth') ? await realSources() : [];
  if (wants('index')) await indexing(ghost, sources);
  if (!wants('growth')) return;
  const step = sources.length / 1000;
  const thousand = Array.from({ length: 1000 }, (_, at) => sources[Math.floor(at * step)] as Sources[number]);
  printRows({
    '1,000 files': await living(ghost, thousand, 1),
    '10,000 files': await living(ghost, thousand, 10),
  });
}

async function growingSuite(ghost: string): Promise<void> {
  printRows({
    'vitest, 500 tests': await measureSuiteSize(ghost, typescriptPackage, 500),
    'vitest, 5,000 tests': await measureSuiteSize(ghost, typescriptPackage, 5000),
    'pytest, 500 tests': await measureSuiteSize(ghost, pythonPackage, 500),
    'pytest, 5,000 tests': await measureSuiteSize(ghost, pythonPackage, 5000),
  });
}

async function indexing(ghost: string, sources: Sources): Promise<void> {
  const root = scratchFolder('index');
  writeFiles(root, Object.fromEntries(sources));
  console.error(
    `${sources.length} files, ${(sum(sources.map(([, text]) => text.length)) / 1e6).toFixed(1)} MB: ${root}`,
  );
  const runs: Record<string, { seconds: number; megabytes: number }[]> = {
    'ts-morph': [],
    'Cold index': [],
    Restart: [],
  };
  for (let round = 0; round < 3; round++) {
    const peer = fileURLToPath(new URL('load-ts-morph.mjs', import.meta.url));
    const [{ stdout }, seconds] = await timed(() => execa(process.execPath, [peer, root]));
    runs['ts-morph']?.push({ seconds, megabytes: JSON.parse(stdout).megabytes });
    rmSync(join(root, '.ghost'), { recursive: true, force: true });
    for (const name of ['Cold index', 'Restart']) runs[name]?.push(await startUp(ghost, root));
  }
  const row = (all: { seconds: number; megabytes: number }[]) => ({
    Seconds: median(all.map(({ seconds }) => seconds)).toFixed(2),
    'Peak MB': Math.round(median(all.map(({ megabytes }) => megabytes))),
  });
  printRows(Object.fromEntries(Object.entries(runs).map(([name, all]) => [name, row(all)])));
}

async function briefCommands(ghost: string): Promise<void> {
  const root = scratchFolder('commands');
  await openShop(ghost, root, pythonShop);
  const daemon = startDaemon(ghost, root);
  await daemon.next('ready');
  await sleep(3000);
  // A variable such as NODE_EXTRA_CA_CERTS slows every start of Node, and would flatter the ratio.
  const options = { cwd: root, env: { PATH: process.env.PATH } };
  const commands = [
    ['node', '-e', '0'],
    [ghost, '--help'],
    [ghost, 'status'],
  ];
  const times = commands.map((): number[] => []);
  for (let round = 0; round < 31; round++) {
    for (const [at, [file = '', ...words]] of commands.entries())
      times[at]?.push((await timed(async () => execFileSync(file, words, options)))[1] * 1000);
  }
  await daemon.stop();
  printRows(
    Object.fromEntries(
      ['node -e 0', 'ghost --help', 'ghost status'].map((name, at) => [
        name,
        { ms: Math.round(median(times[at] ?? [])) },
      ]),
    ),
  );
}

/** From the start of the process to `ready`. */
async function startUp(ghost: string, root: string): Promise<{ seconds: number; megabytes: number }> {
  const daemon = startDaemon(ghost, root);
  const { at } = await daemon.next('ready');
  const megabytes = megabytesOf(daemon.pid, 'VmHWM');
  await daemon.stop();
  return { seconds: (at - daemon.startedAt) / 1000, megabytes };
}

/** The same module is saved in a project with this many copies of the sources around it. */
async function living(ghost: string, sources: Sources, copies: number) {
  const [root, shop] = [scratchFolder('scale'), typescriptShop];
  await openShop(ghost, root, shop);
  for (let copy = 0; copy < copies; copy++)
    writeFiles(join(root, `packages/copy${copy}`), Object.fromEntries(sources));
  rmSync(join(root, '.ghost/index'), { recursive: true, force: true });
  const daemon = startDaemon(ghost, root);
  const ready = await daemon.next('ready');
  const latency = await medianOf(7, () => timeSave(daemon, root, [shop.source, nextText(shop)]));
  await sleep(10_000);
  const workers = descendantsOf(daemon.pid);
  const cpuSeconds = () => sum([daemon.pid, ...workers].map(cpuSecondsOf));
  const before = cpuSeconds();
  await sleep(idleSeconds * 1000);
  const figures = {
    'Save to checked, ms': Math.round(latency),
    'Daemon, peak MB': Math.round(megabytesOf(daemon.pid, 'VmHWM')),
    'Daemon, idle MB': Math.round(megabytesOf(daemon.pid, 'VmRSS')),
    'Workers, MB': Math.round(sum(workers.map((pid) => megabytesOf(pid, 'Pss')))),
    'Idle CPU': percent((cpuSeconds() - before) / idleSeconds),
  };
  await daemon.stop();
  const restart = await startUp(ghost, root);
  return {
    'Cold start, s': ((ready.at - daemon.startedAt) / 1000).toFixed(2),
    'Restart, s': restart.seconds.toFixed(2),
    ...figures,
  };
}
