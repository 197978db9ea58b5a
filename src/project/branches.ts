// Tells whether what Ghost noted on one branch belongs to the history that is checked out now.

import { join } from 'node:path';
import { groupBySubmodule } from './checkouts.js';
import { gitLine, runGit } from './git.js';

/** Where `HEAD` stood. */
export interface Head {
  commit: string;
  /** Missing if `HEAD` was detached, as in a rebase. */
  branch?: string;
}

/** That of the checkout which holds the file. Nothing if there is no commit. */
export async function readHead(root: string, file: string): Promise<Head | undefined> {
  const lines = await gitLine(findCheckout(root, file), [
    'rev-parse',
    'HEAD',
    '--symbolic-full-name',
    'HEAD',
  ]);
  const [commit, name] = lines?.split('\n') ?? [];
  return commit ? { commit, branch: name === 'HEAD' ? undefined : name } : undefined;
}

/** An amend or a rebase leaves the commit behind but stays on its branch. In doubt the answer is yes. */
export async function isInHistory(root: string, file: string, then?: Head, now?: Head): Promise<boolean> {
  if (!then?.branch || !now?.branch || !/^[0-9a-f]+$/.test(then.commit)) return true;
  if (now.branch === then.branch || now.commit === then.commit) return true;
  const asked = await runGit(findCheckout(root, file), [
    'merge-base',
    '--is-ancestor',
    then.commit,
    now.commit,
  ]);
  return asked.exitCode !== 1;
}

function findCheckout(root: string, file: string): string {
  const [submodule = ''] = groupBySubmodule(root, [file]).keys();
  return join(root, submodule);
}
