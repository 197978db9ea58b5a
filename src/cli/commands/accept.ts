// `ghost accept`: takes changed behaviour as intended, and writes the tests that are held for review.

import { existsSync } from 'node:fs';
import type { Finding } from '../../contracts/finding.js';
import { refuseUnlessAcceptable } from '../../findings/accept.js';
import { loadProject } from '../../languages/open-project.js';
import { acceptFindings } from '../../pipeline/accept-findings.js';
import { acceptReview } from '../../pipeline/review.js';
import { openSession } from '../../pipeline/session.js';
import { resolveTypedPath } from '../../project/find-root.js';
import { isWithin } from '../../project/folders.js';
import { printLine } from '../../report/print.js';
import { openFindings, pickFinding } from '../../state/findings.js';
import { findHeldTests } from '../held-tests.js';
import type { CommonFlags } from '../parse-arguments.js';
import { withOutput } from '../with-output.js';

export async function run(args: string[], flags: CommonFlags): Promise<0 | 1> {
  const project = await loadProject('.');
  const open = await openFindings(project.root);
  const asked = new Set<Finding>(args.length === 0 ? open : []);
  const accepted = new Set<Finding>();
  const { reviews, unmatched } = await findHeldTests(project.root, args);
  for (const typed of args) {
    if (existsSync(typed)) {
      const path = await resolveTypedPath(project.root, typed);
      const within = ({ file, failingTests }: Finding) =>
        isWithin(file, path) || failingTests.some(({ testFile }) => isWithin(testFile, path));
      for (const finding of open.filter(within)) asked.add(finding);
    } else if (unmatched.includes(typed)) {
      const finding = pickFinding(open, typed);
      refuseUnlessAcceptable(finding);
      accepted.add(finding);
    }
  }
  for (const finding of asked) if (finding.verdict === 'changed') accepted.add(finding);

  if (accepted.size + reviews.length > 0) {
    await withOutput(project, flags, async (emit) => {
      const session = await openSession({ project, emit, sandbox: flags.sandbox });
      if (accepted.size > 0) await acceptFindings(session, [...accepted]);
      for (const review of reviews) await acceptReview(session, review);
    });
  } else if (!flags.json) printLine('No change is waiting to be accepted.');
  const files = new Set([...asked, ...accepted].map(({ file }) => file));
  const isAsked = ({ id, file }: Finding) =>
    files.has(file) && ([...asked].some((old) => old.id === id) || !open.some((old) => old.id === id));
  const bugs = (await openFindings(project.root)).filter(
    (finding) => finding.verdict === 'bug' && isAsked(finding),
  );
  if (!flags.json)
    for (const { id, file } of bugs)
      printLine(`A bug cannot be accepted, and stays open in ${file}: ghost findings ${id}`);
  return bugs.length > 0 ? 1 : 0;
}
