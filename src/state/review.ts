// Stores the tests that wait for the user's review.
import type { Candidate, ProposedTest } from '../contracts/generator.js';
import { shortHash } from '../project/hash.js';
import { withStateLock } from './lock.js';
import { Records } from './records.js';

/** The tests of one source file that passed the gate, and wait for the user's word. */
export interface Review {
  file: string;
  testFile: string;
  tests: ProposedTest[];
}

export const reviews = new Records<Review>(
  'review',
  ({ file, testFile, tests }) =>
    typeof file === 'string' &&
    typeof testFile === 'string' &&
    Array.isArray(tests) &&
    tests.every((one) => one?.id && one.test?.code),
);

export async function readReviews(root: string): Promise<Review[]> {
  return (await reviews.all(root)).sort((a, b) => a.file.localeCompare(b.file));
}

/** `held` take the place of what waited for these symbols, which was written for other code. */
export function holdForReview(
  root: string,
  place: Omit<Review, 'tests'>,
  symbols: string[],
  held: Candidate[],
): Promise<void> {
  const added = held.map(({ symbol: { name: symbol }, test, basis, adds, shares }) => {
    return { id: shortHash(place.file, symbol, test.code).slice(0, 7), symbol, test, basis, adds, shares };
  });
  return change(root, place, ({ symbol }) => !symbols.includes(symbol), added);
}

export function releaseFromReview(root: string, { tests, ...place }: Review): Promise<void> {
  return change(root, place, ({ id }) => !tests.some((one) => one.id === id), []);
}

async function change(
  root: string,
  place: Omit<Review, 'tests'>,
  stays: (one: ProposedTest) => boolean,
  added: ProposedTest[],
): Promise<void> {
  const key = shortHash(place.file);
  if (added.length === 0 && !(await reviews.read(root, key))) return;
  await withStateLock(root, async () => {
    const old = await reviews.read(root, key);
    const tests = [...(old?.tests.filter(stays) ?? []), ...added];
    if (tests.length === 0) await reviews.remove(root, key);
    else await reviews.write(root, key, { ...(old && added.length === 0 ? old : place), tests });
  });
}
