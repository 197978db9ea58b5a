import { join } from 'node:path';
import type { SourceContext } from '../../analyse/source-context.js';
import type { Candidate } from '../../contracts/generator.js';
import type { TestOutcome } from '../../contracts/results.js';
import { Company } from '../../gate/company.js';
import { asNewTest, place } from '../../gate/in-place.js';
import { GhostError } from '../../project/error.js';
import { withStateLock } from '../../state/lock.js';
import { changeSuite } from '../../suite/change-suite.js';
import { bytesOf, replaceFile } from '../../suite/replace-file.js';

/**
 * Adds tests to the file that `--into` names. It is tried with them in the sandbox first, and run again once it is
 * written. If a test that passed then fails, the file is as it was.
 */
export async function addToPersonsFile(
  context: SourceContext,
  candidates: Candidate[],
): Promise<Candidate[]> {
  if (candidates.length === 0) return [];
  const { testFile } = context.placement;
  const { root } = context.runEnvironment.project;
  const company = new Company(context, [testFile]);
  const refuse = ([first]: TestOutcome[], outcome: string) =>
    new GhostError(
      'into-failed',
      `With the new tests, "${first?.name}" in ${testFile} fails, so Ghost ${outcome}.\nLeave out --into, and they get a file of their own.`,
    );
  const { text } = await place(context, testFile, candidates, []);
  const trial = await company.meet(new Map([[testFile, text]]));
  if (trial.broken.length > 0) throw refuse(trial.broken, 'left the file as it was');

  const before = bytesOf(join(root, testFile));
  await changeSuite(context, testFile, { add: candidates.map(asNewTest) });
  const written = bytesOf(join(root, testFile));
  const now = context.index.transcoded().get(testFile) ?? written ?? '';
  const { broken } = await company.meet(new Map([[testFile, now]]));
  if (broken.length === 0) return candidates;
  const restored = await withStateLock(root, () => replaceFile(root, testFile, written, before));
  await context.index.update(testFile);
  throw refuse(
    broken,
    restored ? 'restored the file' : 'would have restored the file, had it not been edited meanwhile',
  );
}
