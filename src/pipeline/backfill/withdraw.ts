// Takes back the new tests that fail a larger suite, though each file passed among its nearest neighbours.

import type { SourceContext } from '../../analyse/source-context.js';
import { holdsTests } from '../../contracts/code-model.js';
import { absent } from '../../contracts/sandbox.js';
import { type Arrangement, findCulprits } from '../../gate/culprits.js';
import { describeWithdrawal } from '../../gate/neighbour-tests.js';
import { groupBy } from '../../project/collections.js';
import { GhostError } from '../../project/error.js';
import { noteWritten, readWritten } from '../../state/written.js';
import { changeSuite, readSuiteFile } from '../../suite/change-suite.js';
import { applyChange } from '../../suite/changed-text.js';
import { listSuiteFiles, type OwnTest } from '../../suite/suite.js';
import { groupTests } from '../check/group-tests.js';
import type { RunOptions } from '../open-context.js';
import type { Session } from '../session.js';
import type { BackfillJob } from './plan.js';

export interface NewTest extends OwnTest {
  context: SourceContext;
}

interface WithdrawOptions extends RunOptions {
  onError(error: unknown): void;
  /** Asked after the runs, which may take minutes: those of the culprits that may still go. By default, all. */
  filterWithdrawable?(culprits: NewTest[]): Promise<NewTest[]>;
}

/** Gives how many tests were withdrawn. */
export async function withdrawDisturbing(
  session: Session,
  jobs: BackfillJob[],
  options: WithdrawOptions,
): Promise<number> {
  const { index, emit } = session;
  emit({ type: 'progress', message: 'Finding the new tests that fail the suite' });
  const added = await listNewTests(jobs);
  const paths = index.graph
    .files()
    .filter((file) => holdsTests(file) && !index.problem(file.path))
    .map(({ path }) => path);
  return withdrawAmong(session, added, paths, options);
}

/** Runs these test files, and withdraws those of `added` that fail one. Gives how many those were. */
export async function withdrawAmong(
  session: Session,
  added: NewTest[],
  paths: string[],
  { onError, filterWithdrawable, ...runOptions }: WithdrawOptions,
): Promise<number> {
  const { emit } = session;
  const reasons = new Map<NewTest, string>();
  for (const { runEnvironment, files } of (await groupTests(session, paths, runOptions)).groups) {
    const tests = added.filter(({ testFile }) => files.includes(testFile));
    const arrange = (staying: NewTest[]) => arrangeWithout(tests, staying);
    try {
      const { culprits } = await findCulprits({ runEnvironment, files, tests, arrange });
      for (const [test, reason] of culprits) reasons.set(test, reason);
    } catch (error) {
      if (!(error instanceof GhostError)) throw error;
      onError(error);
    }
  }

  const culprits = [...reasons.keys()];
  const leaving = (await filterWithdrawable?.(culprits)) ?? culprits;
  runOptions.signal?.throwIfAborted();
  for (const [context, tests] of groupBy(leaving, (test) => test.context)) {
    await removeTests(context, tests);
    const named = tests.map((one): [string, string] => [one.test.name, reasons.get(one) ?? '']);
    emit({ type: 'notice', message: describeWithdrawal(context.source.path, named) });
  }
  return leaving.length;
}

async function listNewTests(jobs: BackfillJob[]): Promise<NewTest[]> {
  const added: NewTest[] = [];
  for (const { context, own } of jobs) {
    const old = new Set(own.map(({ test }) => test.code));
    for (const one of await listOwnTests(context))
      if (!old.has(one.test.code)) added.push({ ...one, context });
  }
  return added;
}

export async function listOwnTests(context: SourceContext): Promise<OwnTest[]> {
  const paths = new Set([context.placement.testFile, ...listSuiteFiles(context.index, context.source.path)]);
  const files = await Promise.all([...paths].map((path) => readSuiteFile(context, path)));
  return files.flatMap(({ own }) => own);
}

/** The files of `tests`, with only those of them that are `staying`. */
async function arrangeWithout(tests: NewTest[], staying: NewTest[]): Promise<Arrangement<NewTest>> {
  const layer = new Map<string, string | Buffer>();
  for (const [path, own] of groupBy(tests, ({ testFile }) => testFile)) {
    const { context } = own[0] as NewTest;
    const remove = own.filter((test) => !staying.includes(test));
    const text = applyChange(context, path, (await readSuiteFile(context, path)).text, { remove });
    layer.set(path, context.syntax.isEmpty(text, context.placement.dialect) ? absent : text);
  }
  return {
    layer,
    identify: (result) =>
      staying.find(
        ({ testFile, test }) =>
          result.kind === 'test' && testFile === result.file && test.name === result.name,
      ),
  };
}

/** A symbol that is left with no test is noted so, or the next run would write the same ones. */
async function removeTests(context: SourceContext, tests: NewTest[]): Promise<void> {
  const { root } = context.runEnvironment.project;
  const { path } = context.source;
  for (const [testFile, remove] of groupBy(tests, ({ testFile }) => testFile))
    await changeSuite(context, testFile, { remove });
  const tested = new Set((await listOwnTests(context)).map(({ symbol }) => symbol));
  const written = await readWritten(root, path);
  for (const { symbol } of tests) {
    const entry = written[symbol];
    if (entry) written[symbol] = { ...entry, tested: tested.has(symbol) };
  }
  await noteWritten(root, path, written);
}
