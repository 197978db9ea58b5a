import { sep } from 'node:path';
import type { TypeScriptSettings } from '../../../languages/javascript/tsconfig.js';
import type { WorkerSettings } from '../../worker/protocol.js';

/** Taken off the arguments, which a module may read as it loads. */
export const settings: WorkerSettings & Pick<TypeScriptSettings, 'aliases' | 'leavesJsx'> = JSON.parse(
  process.argv.pop() ?? '',
);

export const isStrict = ['node:test', 'deno', 'mocha'].includes(settings.dialect.framework);

export function isProjectFile(path: string): boolean {
  const inside = path.startsWith(settings.root + sep) && !path.startsWith(import.meta.dirname);
  return inside && !path.includes(`${sep}node_modules${sep}`, settings.root.length);
}
