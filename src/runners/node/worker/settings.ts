// What Ghost tells the worker as it starts.
import { sep } from 'node:path';
import type { WorkerSettings } from '../../worker/protocol.js';
import type { TypeScriptSettings } from '../tsconfig.js';

/** Taken off the arguments, which a module may read as it loads. Inside a runner, those are the runner's. */
export const settings: WorkerSettings & { isStrict: boolean } & Pick<
    TypeScriptSettings,
    'aliases' | 'leavesJsx'
  > = JSON.parse(process.env.GHOST_WORKER ?? process.argv.pop() ?? '');

/** See `NodeRunner.isStrict`. */
export const { isStrict } = settings;

export function isProjectFile(path: string): boolean {
  const inside = path.startsWith(settings.root + sep) && !path.startsWith(import.meta.dirname);
  return inside && !path.includes(`${sep}node_modules${sep}`, settings.root.length);
}
