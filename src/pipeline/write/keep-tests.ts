// The last stages: the gate, the neighbouring tests, and the write.
import { join } from 'node:path';
import type { SourceContext } from '../../analyse/source-context.js';
import type { Emit } from '../../contracts/events.js';
import type { Candidate } from '../../contracts/generator.js';
import { requireCollected } from '../../gate/collection.js';
import { findCulprits } from '../../gate/culprits.js';
import { droppedEvent } from '../../gate/dropped.js';
import { passGate } from '../../gate/gate.js';
import { chooseTestFile, toTestToMark } from '../../gate/in-place.js';
import { describeWithdrawal, findDisturbing, type ListUsers } from '../../gate/neighbour-tests.js';
import { setUpState } from '../../gate/state/set-up.js';
import { groupBy } from '../../project/collections.js';
import { GhostError } from '../../project/error.js';
import { hashModuleMocks } from '../../runners/try-out.js';
import { withStateLock } from '../../state/lock.js';
import { dropUntriedSymbols } from '../../state/unchecked.js';
import { changeSuite } from '../../suite/change-suite.js';
import { readBytes, replaceFile } from '../../suite/replace-file.js';
import type { OwnTest } from '../../suite/suite.js';

/** Where tests go in place of Ghost's own file: nowhere until they are accepted, or into the person's. */
export type Delivery = 'review' | 'into';

/** The last of the gate, then the write. `replaced` go in the same step. Gives the candidates that were kept. */
export async function keepTests(
  context: SourceContext,
  candidates: Candidate[],
  replaced: OwnTest[],
  emit: Emit,
  { delivery, listUsers }: { delivery?: Delivery; listUsers?: ListUsers } = {},
): Promise<Candidate[]> {
  if (candidates.length > 0) requireCollected(context, context.placement.testFile);
  const chosen = await setUpState(context, candidates, emit, { joinsPersonsFile: delivery === 'into' });
  if (delivery === 'into') {
    const fitting = chosen.filter(({ test }) => !hashModuleMocks(context.syntax, test));
    if (fitting.length < chosen.length) {
      const message = `Tests whose mocks would change the others in ${context.placement.testFile} were left out.\nWithout --into they get a file of their own.`;
      emit({ type: 'notice', message });
    }
    return addToPersonsFile(context, await passGate(context, fitting, [], emit), emit, listUsers);
  }
  // Tests with module mocks get files of other names.
  for (const path of new Set(chosen.map((one) => chooseTestFile(context, one))))
    requireCollected(context, path);
  const passed = await passGate(context, chosen, replaced, emit);
  return inTurn(context, passed, async () => {
    const kept = withdraw(
      context,
      passed,
      await findDisturbing(context, passed, replaced, emit, listUsers),
      emit,
    );
    context.runEnvironment.signal?.throwIfAborted();
    if (delivery === 'review') return kept;
    const leaving = groupBy(replaced, ({ testFile }) => testFile);
    const byFile = groupBy(kept, (candidate) => chooseTestFile(context, candidate));
    for (const path of new Set([...byFile.keys(), ...leaving.keys()]))
      await changeSuite(context, path, {
        add: byFile.get(path)?.map(toTestToMark),
        remove: leaving.get(path),
      });
    const tested = kept.map(({ symbol }) => symbol.name);
    await dropUntriedSymbols(context.runEnvironment.project.root, context.source.path, tested);
    return kept;
  });
}

let turn: Promise<unknown> = Promise.resolve();

/** Where test files share a process, they go one at a time, so that each meets those that were written just before it. */
function inTurn<Result>(
  { runEnvironment }: SourceContext,
  candidates: Candidate[],
  work: () => Promise<Result>,
): Promise<Result> {
  if (!runEnvironment.toolchain.sharesProcess || candidates.length === 0) return work();
  const done = turn.then(work);
  turn = done.catch(() => {});
  return done;
}

/** Says which candidates go, and gives the others. */
function withdraw(
  { source }: SourceContext,
  candidates: Candidate[],
  reasons: Map<Candidate, string>,
  emit: Emit,
): Candidate[] {
  for (const [candidate, reason] of reasons) emit(droppedEvent(candidate, reason));
  const named = [...reasons].map(([{ test }, reason]): [string, string] => [test.name, reason]);
  if (named.length > 0) emit({ type: 'notice', message: describeWithdrawal(source.path, named) });
  return candidates.filter((candidate) => !reasons.has(candidate));
}

/**
 * Adds tests to the file that `--into` names. It is tried with them in the sandbox first, and run again once it is
 * written. If a test that passed then fails, the file is as it was.
 */
async function addToPersonsFile(
  context: SourceContext,
  passed: Candidate[],
  emit: Emit,
  listUsers?: ListUsers,
): Promise<Candidate[]> {
  if (passed.length === 0) return [];
  const { index, placement, runEnvironment } = context;
  const { testFile } = placement;
  const { root } = runEnvironment.project;
  const refuse = ([reason]: Iterable<string>, outcome: string) =>
    new GhostError(
      'into-failed',
      `A new test does not fit into ${testFile}, so Ghost ${outcome}: ${reason}\nLeave out --into, and they get a file of their own.`,
    );
  const disturbing = await findDisturbing(context, passed, [], emit, listUsers);
  if (disturbing.size === passed.length) throw refuse(disturbing.values(), 'left the file as it was');
  const kept = withdraw(context, passed, disturbing, emit);

  const before = readBytes(join(root, testFile));
  const runnableBefore = index.transcoded().get(testFile) ?? before ?? '';
  await changeSuite(context, testFile, { add: kept.map(toTestToMark) });
  const written = readBytes(join(root, testFile));
  const runnable = index.transcoded().get(testFile) ?? written ?? '';
  const restore = async () => {
    const isRestored = await withStateLock(root, () => replaceFile(root, testFile, written, before));
    await index.update(testFile);
    return isRestored
      ? 'restored the file'
      : 'would have restored the file, had it not been edited meanwhile';
  };
  const { culprits } = await findCulprits({
    runEnvironment,
    files: [testFile],
    tests: [kept],
    arrange: async (tests) => ({
      layer: new Map([[testFile, tests.length > 0 ? runnable : runnableBefore]]),
      identify: () => undefined,
    }),
  }).catch(async (error) => {
    await restore();
    throw error;
  });
  if (culprits.size > 0) throw refuse(culprits.values(), await restore());
  return kept;
}
