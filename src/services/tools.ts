// Gives `setup` and a service's command the tools of all the project's packages.
import { existsSync } from 'node:fs';
import { delimiter, dirname, join, relative } from 'node:path';
import type { Toolchain } from '../contracts/runner.js';
import type { Box, Command } from '../contracts/sandbox.js';
import { shipped } from '../project/shipped.js';
import { isWithin } from '../sandbox/paths.js';

export interface Tools {
  toolchains: Pick<Toolchain, 'packageDir' | 'interpreter' | 'readable' | 'environment'>[];
  /** The build cache, if any of them compiles. */
  cache?: string;
}

const programFolders = ['node_modules/.bin', '.venv/bin', 'venv/bin', 'vendor/bin'];
/** Puts its first argument before the PATH that the sandbox gives. */
const extendPath = 'PATH="$1$PATH"; shift; exec "$@"';

export function listReadable({ toolchains }: Tools): string[] {
  return [shipped('services/sandboxed'), ...toolchains.flatMap(({ readable }) => readable)];
}

/** Runs a program of sandboxed/ in the project's root. `root` is the real one. */
export function buildCommand(program: string, box: Box, root: string, { toolchains }: Tools): Command {
  const packages = ['', ...toolchains.map(({ packageDir }) => packageDir)];
  const folders = [
    ...toolchains.map(({ interpreter }) => dirname(interpreter)).filter((folder) => isWithin(folder, root)),
    ...packages.flatMap((folder) => programFolders.map((programs) => join(root, folder, programs))),
    ...toolchains.map(({ interpreter }) => dirname(interpreter)).sort(systemFoldersLast),
  ];
  const path = [...new Set(folders)]
    .filter((folder) => existsSync(folder) && !folder.includes(delimiter))
    .map((folder) => (isWithin(folder, root) ? join(box.root, relative(root, folder)) : folder))
    .map((folder) => folder + delimiter)
    .join('');
  const environments = toolchains.map((toolchain) => toolchain.environment(box));
  return {
    file: '/bin/sh',
    args: ['-c', extendPath, 'ghost', path, process.execPath, shipped(`services/sandboxed/${program}`)],
    cwd: box.root,
    // Where two packages set the same variable, the first one's holds.
    env: Object.assign({}, ...environments.reverse()),
  };
}

/** Node's /usr/bin must not put the system's `python3` before that of an environment outside the project. */
function systemFoldersLast(a: string, b: string): number {
  const isSystem = (folder: string) => Number(isWithin(folder, '/usr') || folder === '/bin');
  return isSystem(a) - isSystem(b);
}
