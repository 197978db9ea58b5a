// Shows and accepts the tests that `--review` holds back.
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import type { SourceContext } from '../analyse/source-context.js';
import { findTestableSymbol } from '../analyse/source-context.js';
import type { Candidate } from '../contracts/generator.js';
import { chooseTestFile } from '../gate/in-place.js';
import { groupBy } from '../project/collections.js';
import { counted } from '../project/wording.js';
import { type Review, readReviews, releaseFromReview } from '../state/review.js';
import { noteWritten, readWritten } from '../state/written.js';
import { readSuiteFile } from '../suite/change-suite.js';
import { applyAndFormat } from '../suite/changed-text.js';
import { openContext } from './open-context.js';
import type { Session } from './session.js';
import { keepTests } from './write/keep-tests.js';

/** Says what waits for these source files. */
export async function announceReviews(
  session: Session,
  files: string[],
  how: 'in full' | 'briefly',
): Promise<void> {
  const asked = new Set(files);
  const reviews = (await readReviews(session.project.root)).filter(({ file }) => asked.has(file));
  if (how === 'in full') return showReviews(session, reviews);
  const count = reviews.flatMap(({ tests }) => tests).length;
  if (count > 0)
    session.emit({
      type: 'notice',
      message: `\`ghost review\` shows ${counted(count, 'test')} that Ghost holds back.`,
    });
}

export async function showReviews(session: Session, reviews: Review[]): Promise<void> {
  for (const review of reviews) {
    const context = await openReviewContext(session, review);
    if (!context) continue;
    let diff = '';
    for (const [path, add] of groupBy(review.tests, (one) => chooseTestFile(context, one))) {
      const before = (await readSuiteFile(context, path)).text;
      const { text } = await applyAndFormat(context, path, before, { add });
      const from = before ? `a/${path}` : '/dev/null';
      const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
      diff += createTwoFilesPatch(from, `b/${path}`, before, text, undefined, undefined, options);
    }
    const tests = review.tests.map(({ id, test: { name }, symbol, basis, adds }) => ({
      id,
      name,
      symbol,
      basis,
      adds,
    }));
    session.emit({ type: 'review', file: review.file, tests, diff });
  }
}

/** The code may have moved on since, so the tests go through the gate's runs once more. */
export async function acceptReview(session: Session, review: Review): Promise<void> {
  const { project, emit } = session;
  const { file, testFile } = review;
  const started = performance.now();
  const context = await openReviewContext(session, review);
  if (!context) return;
  const candidates: Candidate[] = [];
  for (const held of review.tests) {
    const symbol = findTestableSymbol(context, held.symbol);
    if (symbol) candidates.push({ ...held, symbol });
  }
  const kept = await keepTests(context, candidates, [], emit);
  const written = await readWritten(project.root, file);
  const entries = candidates.map((candidate) => {
    const { name } = candidate.symbol;
    const own = candidates.filter(({ symbol }) => symbol.name === name);
    // What no longer passes is written anew the next time.
    const stamp = own.every((one) => kept.includes(one)) ? (written[name]?.stamp ?? '') : '';
    return [name, { stamp, tested: true }];
  });
  await noteWritten(project.root, file, Object.fromEntries(entries));
  await releaseFromReview(project.root, review);
  const counts = { kept: kept.length, healed: 0, dropped: review.tests.length - kept.length, removed: 0 };
  emit({ type: 'tests', file, testFile, ...counts, ms: Math.round(performance.now() - started) });
}

async function openReviewContext(
  session: Session,
  { file, testFile }: Review,
): Promise<SourceContext | undefined> {
  const source = session.index.graph.file(file);
  if (source) return openContext(session, source, { testFile });
  const reason = `${session.index.problem(file) ?? 'it is gone or ignored'}, so its tests stay held; \`ghost review --discard\` drops them`;
  session.emit({ type: 'skipped', file, reason, quiet: false });
  return undefined;
}
