// Finds a repository's pre-commit hook, and the tool that may own it.

import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { GhostError } from '../../../project/error.js';
import { findWorkTree, gitLine } from '../../../project/git.js';

export interface HookPlace {
  top: string;
  path: string;
  /** Husky runs it with `sh`, whatever its first line and mode. */
  isSourced: boolean;
  /** Where the person must add Ghost, since another tool owns the file or other repositories run it too. */
  manual?: { path: string; advice(command: string): string };
}

const managers = [
  {
    mark: /lefthook/,
    files: [
      'lefthook.yml',
      'lefthook.yaml',
      '.lefthook.yml',
      '.lefthook.yaml',
      'lefthook.toml',
      'lefthook.json',
    ],
    advice: (command: string) =>
      `lefthook writes this repository's hooks. Add this to its settings:\n\npre-commit:\n  commands:\n    ghost:\n      run: ${JSON.stringify(command)}`,
  },
  {
    mark: /pre-commit\.com/,
    files: ['.pre-commit-config.yaml'],
    advice: (command: string) =>
      `pre-commit writes this repository's hooks. Add this under \`repos:\`\n\n- repo: local\n  hooks:\n    - id: ghost\n      name: ghost\n      entry: ${JSON.stringify(command)}\n      language: system\n      pass_filenames: false\n      always_run: true`,
  },
  {
    mark: /overcommit/i,
    files: ['.overcommit.yml'],
    advice: (command: string) =>
      `Overcommit writes this repository's hooks. Add a PreCommit hook that runs: ${command}`,
  },
];

/** Nothing outside a repository. */
export async function findHookPlace(root: string): Promise<HookPlace | undefined> {
  const top = findWorkTree(root);
  if (!top) return undefined;
  const [hooks, setting = ''] = await Promise.all([
    gitLine(top, ['rev-parse', '--git-path', 'hooks']),
    gitLine(top, ['config', '--show-scope', 'core.hooksPath']),
  ]);
  if (hooks === undefined)
    throw new GhostError(
      'no-repository',
      `git could not read the repository at ${top}.\n\`git status\` says why.`,
    );
  const folder = resolve(top, hooks);
  // Husky writes `_/` anew at each install, and leaves the folder above to the person.
  if (basename(folder) === '_' && (basename(dirname(folder)) === '.husky' || existsSync(join(folder, 'h'))))
    return { top, path: join(dirname(folder), 'pre-commit'), isSourced: true };
  const path = join(folder, 'pre-commit');
  const place = { top, path, isSourced: false };
  if (/^(global|system)\t/.test(setting) && !folder.startsWith(top + sep)) {
    const advice = (command: string) =>
      `All your repositories share this hook, through core.hooksPath. To check them all, add: ${command} || exit 1`;
    return { ...place, manual: { path, advice } };
  }
  const script = readScript(path).slice(0, 4000);
  for (const { mark, files, advice } of managers) {
    const settings = files.map((file) => join(top, file)).find(existsSync);
    if (settings || mark.test(script)) return { ...place, manual: { path: settings ?? path, advice } };
  }
  return place;
}

/** As Latin-1, which keeps every byte. Empty if there is no such file. */
export function readScript(path: string): string {
  return existsSync(path) && statSync(path).isFile() ? readFileSync(path, 'latin1') : '';
}
