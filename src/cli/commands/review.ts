// `ghost review`: shows or discards the tests that `ghost generate --review` holds back.

import { loadProject } from '../../languages/open-project.js';
import { showReviews } from '../../pipeline/review.js';
import { openSession } from '../../pipeline/session.js';
import { GhostError } from '../../project/error.js';
import { counted } from '../../project/wording.js';
import { printError, printLine, printResult } from '../../report/print.js';
import { releaseFromReview } from '../../state/review.js';
import { findHeldTests } from '../held-tests.js';
import type { CommonFlags } from '../parse-arguments.js';
import { withOutput } from '../with-output.js';

export async function run(args: string[], flags: CommonFlags & { discard?: boolean }): Promise<0> {
  const project = await loadProject('.');
  const { reviews, unmatched } = await findHeldTests(project.root, args);
  if (unmatched.length > 0)
    throw new GhostError(
      'no-such-test',
      `"${unmatched[0]}" is neither a path nor the id of a held test.\n\`ghost review\` lists them.`,
    );
  const count = reviews.flatMap(({ tests }) => tests).length;
  if (flags.discard) {
    for (const review of reviews) await releaseFromReview(project.root, review);
    printResult(flags, { type: 'discarded', tests: count }, `Discarded ${counted(count, 'test')}.`);
  } else if (count > 0) {
    await withOutput(project, flags, async (emit) =>
      showReviews(await openSession({ project, emit, sandbox: flags.sandbox }), reviews),
    );
    if (!flags.json)
      printError(
        '\n`ghost accept` writes these tests, and `ghost review --discard` drops them. Both take ids and paths.',
      );
  } else if (!flags.json) printLine('No test is held for review.');
  return 0;
}
