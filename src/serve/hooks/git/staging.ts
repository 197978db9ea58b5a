// Reads what git is about to commit.

import { join } from 'node:path';
import { GhostError } from '../../../project/error.js';
import { gitLine, gitPaths } from '../../../project/git.js';
import { hashOf } from '../../../project/hash.js';

/** Paths are absolute. */
export interface Staging {
  /** Each file of the commit, with a key for its staged version. */
  staged: Map<string, string>;
  /** Those that the work tree has otherwise than the commit will. */
  unstaged: Set<string>;
  /** No earlier than the last commit, in ms since 1970. */
  headAt: number;
}

/** Under `git commit -a`, only the index that GIT_INDEX_FILE names has what will be committed. */
export async function readStaging(top: string): Promise<Staging> {
  const diff = (...flags: string[]) =>
    gitPaths(top, ['diff', ...flags, '--no-renames', '--no-ext-diff', '-z']);
  const [raw, unstaged = [], seconds = '0'] = await Promise.all([
    diff('--cached', '--raw', '--no-abbrev'),
    diff('--name-only'),
    gitLine(top, ['log', '-1', '--format=%ct', '--no-show-signature']),
  ]);
  if (!raw)
    throw new GhostError(
      'no-repository',
      'git could not list the staged files.\nRun this in a git repository.',
    );
  // Each path follows its modes and object names.
  const staged = new Map<string, string>();
  for (const [at, path] of raw.entries())
    if (at % 2 === 1) staged.set(join(top, path), hashOf(path, `${raw[at - 1]}`));
  return {
    staged,
    unstaged: new Set(unstaged.map((path) => join(top, path))),
    headAt: (Number(seconds) + 1) * 1000,
  };
}
