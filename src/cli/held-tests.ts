// Finds the tests held for review that the arguments of `ghost accept` or `ghost review` name.

import { existsSync } from 'node:fs';
import { resolveTypedPath } from '../project/find-root.js';
import { isWithin } from '../project/folders.js';
import { type Review, readReviews } from '../state/review.js';
import { checkStateFormat } from '../state/state-folder.js';

/** The held tests that these ids and paths mean; all of them for none. `unmatched` are the words that are neither. */
export async function findHeldTests(
  root: string,
  typed: string[],
): Promise<{ reviews: Review[]; unmatched: string[] }> {
  await checkStateFormat(root);
  const all = await readReviews(root);
  const paths = await Promise.all(
    typed.filter((word) => existsSync(word)).map((word) => resolveTypedPath(root, word)),
  );
  const ids = typed.filter((word) => !existsSync(word));
  const reviews: Review[] = [];
  for (const review of all) {
    const isAsked =
      typed.length === 0 ||
      paths.some((path) => isWithin(review.file, path) || isWithin(review.testFile, path));
    const tests = review.tests.filter(({ id }) => isAsked || ids.some((word) => word.toLowerCase() === id));
    if (tests.length > 0) reviews.push({ ...review, tests });
  }
  const known = new Set(all.flatMap(({ tests }) => tests.map(({ id }) => id)));
  return { reviews, unmatched: ids.filter((word) => !known.has(word.toLowerCase())) };
}
