// The last stages: the gate, the neighbouring tests, and the write.
import { join } from 'node:path';
import type { SourceContext } from '../../analyse/source-context.js';
import type { Emit } from '../../contracts/events.js';
import type { Candidate } from '../../contracts/generator.js';
import type { TestOutcome } from '../../contracts/results.js';
import { passGate } from '../../gate/gate.js';
import { chooseTestFile, placeInFile, toTestToMark } from '../../gate/in-place.js';
import { checkNeighbourTests, NeighbourTests } from '../../gate/neighbour-tests.js';
import { groupBy } from '../../project/collections.js';
import { GhostError } from '../../project/error.js';
import { hashModuleMocks } from '../../runners/try-out.js';
import { withStateLock } from '../../state/lock.js';
import { changeSuite } from '../../suite/change-suite.js';
import { readBytes, replaceFile } from '../../suite/replace-file.js';
import type { OwnTest } from '../../suite/suite.js';

/** Where tests go in place of Ghost's own file: nowhere until they are accepted, or into the person's. */
export type Delivery = 'review' | 'into';

/** The last of the gate, then the write. `replaced` go in the same step. Gives the candidates that were kept. */
export async function keepTests(
  context: SourceContext,
  chosen: Candidate[],
  replaced: OwnTest[],
  emit: Emit,
  delivery?: Delivery,
): Promise<Candidate[]> {
  if (delivery === 'into') {
    const fitting = chosen.filter(({ test }) => !hashModuleMocks(context.syntax, test));
    if (fitting.length < chosen.length) {
      const message = `Tests whose mocks would change the others in ${context.placement.testFile} were left out.\nWithout --into they get a file of their own.`;
      emit({ type: 'notice', message });
    }
    return addToPersonsFile(context, await passGate(context, fitting, [], emit));
  }
  const passed = await passGate(context, chosen, replaced, emit);
  return checkNeighbourTests(context, passed, replaced, async (kept) => {
    context.runEnvironment.signal?.throwIfAborted();
    if (delivery === 'review') return;
    const leaving = groupBy(replaced, ({ testFile }) => testFile);
    const byFile = groupBy(kept, (candidate) => chooseTestFile(context, candidate));
    for (const path of new Set([...byFile.keys(), ...leaving.keys()]))
      await changeSuite(context, path, {
        add: byFile.get(path)?.map(toTestToMark),
        remove: leaving.get(path),
      });
  });
}

/**
 * Adds tests to the file that `--into` names. It is tried with them in the sandbox first, and run again once it is
 * written. If a test that passed then fails, the file is as it was.
 */
async function addToPersonsFile(context: SourceContext, candidates: Candidate[]): Promise<Candidate[]> {
  if (candidates.length === 0) return [];
  const { testFile } = context.placement;
  const { root } = context.runEnvironment.project;
  const neighbours = new NeighbourTests(context.runEnvironment, [testFile]);
  const refuse = ([first]: TestOutcome[], outcome: string) =>
    new GhostError(
      'into-failed',
      `With the new tests, "${first?.name}" in ${testFile} fails, so Ghost ${outcome}.\nLeave out --into, and they get a file of their own.`,
    );
  const { text } = await placeInFile(context, testFile, candidates, []);
  const trial = await neighbours.check(new Map([[testFile, text]]));
  if (trial.broken.length > 0) throw refuse(trial.broken, 'left the file as it was');

  const before = readBytes(join(root, testFile));
  await changeSuite(context, testFile, { add: candidates.map(toTestToMark) });
  const written = readBytes(join(root, testFile));
  const now = context.index.transcoded().get(testFile) ?? written ?? '';
  const { broken } = await neighbours.check(new Map([[testFile, now]]));
  if (broken.length === 0) return candidates;
  const restored = await withStateLock(root, () => replaceFile(root, testFile, written, before));
  await context.index.update(testFile);
  throw refuse(
    broken,
    restored ? 'restored the file' : 'would have restored the file, had it not been edited meanwhile',
  );
}
