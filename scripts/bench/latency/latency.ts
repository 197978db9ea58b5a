import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { save, startDaemon } from '../daemon.js';
import { install, scratchFolder } from '../installed.js';
import { openShop, pythonShop, type Shop, typescriptShop } from '../shop.js';
import { printRows } from '../table.js';
import { coldPytest, vitestWatch } from './peers.js';
import { measureRealProject } from './real-project.js';
import { medianOf, nextText, timeHook, timeSave } from './saves.js';

type Times = Record<string, number>;

/** How soon a save is answered, beside the test runners themselves. */
export async function run(args: string[]): Promise<void> {
  const options = {
    ghost: { type: 'string' },
    only: { type: 'string' },
    project: { type: 'string' },
    command: { type: 'string' },
    edits: { type: 'string', default: '20' },
    'peer-edits': { type: 'string' },
    rounds: { type: 'string', default: '9' },
  } as const;
  const { values } = parseArgs({ args, options });
  const [ghost, rounds] = [values.ghost ? resolve(values.ghost) : await install(), Number(values.rounds)];
  const { project, command, edits, 'peer-edits': peerEdits = edits } = values;
  if (project)
    return measureRealProject(ghost, {
      project,
      command,
      edits: Number(edits),
      peerEdits: Number(peerEdits),
    });
  const workloads = {
    vitest: () => onShop(ghost, typescriptShop, rounds),
    pytest: () => onShop(ghost, pythonShop, rounds),
  };
  for (const [name, measure] of Object.entries(workloads)) {
    if (values.only && values.only !== name) continue;
    const times = Object.entries(await measure());
    const peer = times[0]?.[1] ?? Number.NaN;
    printRows(
      Object.fromEntries(
        times.map(([what, ms]) => [what, { ms: Math.round(ms), ratio: (ms / peer).toFixed(2) }]),
      ),
    );
  }
}

/** The peer first. It runs after Ghost has stopped, in the same folder, and so on the same tests. */
async function onShop(ghost: string, shop: Shop, rounds: number): Promise<Times> {
  const root = scratchFolder('latency');
  await openShop(ghost, root, shop);
  const daemon = startDaemon(ghost, root);
  await daemon.next('ready');
  const time = (fault?: 'stated' | 'theirs', how = {}) =>
    timeSave(daemon, root, [shop.source, nextText(shop, fault)], how);
  const thenMended = async (fault: 'stated' | 'theirs') => {
    const ms = await time(fault, { until: 'finding', hurried: true });
    await time();
    return ms;
  };
  const hook = async (fault?: 'stated') => {
    const ms = await timeHook(ghost, root, shop, fault);
    if (fault) await timeHook(ghost, root, shop);
    return ms;
  };
  const times: Times = {
    'Save to checked': await medianOf(rounds, () => time()),
    'Save to finding, by a recorded case': await medianOf(rounds, () => thenMended('stated')),
    "Save to finding, by a person's test": await medianOf(Math.ceil(rounds / 2), () => thenMended('theirs')),
    'Save to checked, while tests are being written': await medianOf(rounds, () =>
      time(undefined, { hurried: true }),
    ),
    'Hook, all is well': await medianOf(rounds, () => hook()),
    'Hook, a bug': await medianOf(rounds, () => hook('stated')),
  };
  await daemon.stop();
  times['Hook, all is well, no daemon'] = await medianOf(rounds, () => hook());
  if (shop === typescriptShop) return { 'vitest --watch': await vitestWatch(root, shop, rounds), ...times };
  return {
    'pytest, cold': await coldPytest(root, rounds, () => save(root, shop.source, nextText(shop))),
    ...times,
  };
}
