// Repairs .ghost/ at the start of a run.

import { lstatSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { statePath } from '../project/ghost-files.js';
import { removeAbandonedDrafts } from './drafts.js';
import { dismissals, findingRecords } from './findings.js';
import { reviews } from './review.js';
import { waiting } from './waiting.js';

const folders = [
  'findings',
  'dismissed',
  'waiting',
  'good',
  'past',
  'away',
  'first-drafts',
  'moves',
  'unchecked',
  'unconfirmed',
  'written',
  'tokens',
  'index',
  'map',
  'drafts',
  'locks',
  'review',
  'coverage',
  'conventions',
  'lessons',
  'shards',
  'unfinished',
  'agents',
  'hooks',
];

/** The records that are more than a cache, with what their loss means. */
const precious = [
  [findingRecords, 'Run `ghost check` to open again any finding that still holds.'],
  [dismissals, 'A finding that you had dismissed may come back.'],
  [waiting, 'Run `ghost generate` to write any test that is missing.'],
  [reviews, 'Run `ghost generate --force` on the file whose tests were held for review.'],
] as const;

/** What write-file-atomic leaves when it is killed. */
const halfWritten = /\.json\.\d+$/;
const longestWriteMs = 60_000;

/** Moves what is damaged to `.ghost/damaged/`, clears what a killed Ghost left, and gives what the user should hear. */
export async function repairState(root: string): Promise<string[]> {
  const notices: string[] = [];
  const setAside = (path: string, consequence: string) => {
    const moved = attempt(() => {
      const target = statePath(root, 'damaged', path.replace('/', '-'));
      mkdirSync(statePath(root, 'damaged'), { recursive: true });
      rmSync(target, { recursive: true, force: true });
      renameSync(statePath(root, path), target);
    });
    notices.push(
      `.ghost/${path} is damaged, so Ghost ${moved ? 'moved it to .ghost/damaged/' : 'passes over it'}.\n${consequence}`,
    );
  };
  for (const folder of folders) {
    const stats = lstatSync(statePath(root, folder), { throwIfNoEntry: false });
    if (stats?.isDirectory()) attempt(() => removeHalfWritten(statePath(root, folder)));
    else if (stats) setAside(folder, 'It should be a folder, and Ghost makes a new one.');
  }
  for (const [records, consequence] of precious)
    for (const path of await records.damaged(root)) setAside(path, consequence);
  removeAbandonedDrafts(root);
  return notices;
}

function removeHalfWritten(folder: string): void {
  for (const name of readdirSync(folder).filter((each) => halfWritten.test(each))) {
    if (Date.now() - lstatSync(`${folder}/${name}`).mtimeMs > longestWriteMs) rmSync(`${folder}/${name}`);
  }
}

function attempt(step: () => void): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}
