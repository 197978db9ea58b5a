// Recognises a closed finding whose code is back, as after `git stash pop` or a return to its branch.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { CodeIndex } from '../analyse/code-index.js';
import type { FailingTest } from '../contracts/finding.js';
import { isSameText } from '../judge/baseline/follow-version.js';
import { readGoodVersions } from '../judge/baseline/good-versions.js';
import { GhostError } from '../project/error.js';
import { shortHash } from '../project/hash.js';
import { withStateLock } from '../state/lock.js';
import { type PastFailure, readPastFailures, writePastFailures } from '../state/past-failures.js';
import { readFailingTests } from './record-findings.js';

/**
 * Notes the code on which the open findings' tests fail, and forgets those that fail no longer on the very same code.
 * It speaks only for the tests that `wasTried`.
 */
export async function rememberFailures(
  root: string,
  index: CodeIndex,
  wasTried: (failingTest: FailingTest) => boolean,
): Promise<void> {
  const failing = (await readFailingTests(root)).filter(wasTried);
  const latest = failing.map((failingTest) => ({ failingTest, code: hashCode(root, index, failingTest) }));
  const isSuperseded = ({ failingTest, code, isAccepted }: PastFailure) =>
    !isAccepted && wasTried(failingTest) && code === hashCode(root, index, failingTest);
  if (latest.length === 0 && !(await readPastFailures(root)).some(isSuperseded)) return;
  await withStateLock(root, async () => {
    const others = (await readPastFailures(root)).filter((past) => !isSuperseded(past));
    await writePastFailures(root, [...latest, ...others]);
  }).catch((error) => {
    // On a full disk the finding itself matters more.
    if (!(error instanceof GhostError)) throw error;
  });
}

/**
 * The tests that are in no open finding, and once failed on the code that is there now. Few versions are remembered, so
 * a test in a file counts too if it failed on any, and git has `moved` its file or the blamed one.
 */
export async function findReturnedFailures(
  root: string,
  index: CodeIndex,
  open: FailingTest[],
  moved: Set<string>,
): Promise<FailingTest[]> {
  const taken = new Set(open.map(({ key }) => key));
  const returned: FailingTest[] = [];
  for (const { failingTest, code, isAccepted } of await readPastFailures(root)) {
    const { key, held, blame, testFile } = failingTest;
    if (isAccepted || taken.has(key)) continue;
    const isMoved = !held && (moved.has(blame.file) || moved.has(testFile));
    if (!isMoved && code !== hashCode(root, index, failingTest)) continue;
    taken.add(key);
    returned.push(failingTest);
  }
  return returned;
}

/**
 * The keys of the held tests that show a change which is gone: git has put other code in its place, and that is good.
 * They may well fail on it, since they record how another branch behaved. It may even be the same edit, accepted here.
 */
export async function findObsoleteChanges(
  root: string,
  index: CodeIndex,
  failingTests: FailingTest[],
): Promise<Set<string>> {
  const changes = failingTests.filter(({ held }) => held?.regression);
  const obsolete = new Set<string>();
  if (changes.length === 0) return obsolete;
  const past = await readPastFailures(root);
  const good = await readGoodVersions(
    root,
    index,
    changes.map(({ blame }) => blame.file),
  );
  for (const change of changes) {
    const { file } = change.blame;
    const now = hashCode(root, index, change);
    const failures = past.filter((one) => !one.isAccepted && one.failingTest.key === change.key);
    const hasOtherCode = failures.length > 0 && !failures.some(({ code }) => code === now);
    const wasAccepted = past.some(
      (one) => one.isAccepted && one.code === now && one.failingTest.blame.file === file,
    );
    if ((hasOtherCode || wasAccepted) && good.has(file) && isSameText(good.get(file), index.bytes(file)))
      obsolete.add(change.key);
  }
  return obsolete;
}

/** By the blamed symbol where there is one, so that it holds when a rebase changes the rest of the file. */
function hashCode(root: string, index: CodeIndex, { blame, held, testFile }: FailingTest): string {
  const symbol = index.graph.symbol({ file: blame.file, name: blame.symbol });
  const blamed = symbol ? [symbol.codeHash, symbol.docsHash] : [hashFile(root, index, blame.file)];
  return shortHash(...blamed, held ? '' : hashFile(root, index, testFile));
}

function hashFile(root: string, index: CodeIndex, file: string): string {
  try {
    return index.graph.file(file)?.codeHash ?? shortHash(readFileSync(join(root, file), 'latin1'));
  } catch {
    return 'missing';
  }
}
