// Finishes the gate's last step: runs new tests beside all the test files that share their modules, and withdraws any that fail one.

import type { SourceContext } from '../../analyse/source-context.js';
import { hasPassed, isTestOutcome } from '../../contracts/results.js';
import { listNeighbours } from '../../gate/neighbour-tests.js';
import { errorMessage } from '../../project/error.js';
import { runTests } from '../../runners/run-tests.js';
import { noteConfirmed, type Unconfirmed, unconfirmed } from '../../state/unconfirmed.js';
import { readCommittedTests } from '../../suite/committed-tests.js';
import { testKey } from '../../suite/identity.js';
import { listSuiteFiles } from '../../suite/suite.js';
import { listOwnTests, type NewTest, withdrawAmong } from '../backfill/withdraw.js';
import { openSuiteContext, type RunOptions } from '../open-context.js';
import type { Session } from '../session.js';

export async function confirmNewTests(session: Session, signal?: AbortSignal): Promise<void> {
  const { project, index, testMap, emit } = session;
  const { root } = project;
  const records = (await unconfirmed.all(root)).filter(({ file }) => !index.problem(file));
  if (records.length === 0) return;
  await testMap.update();

  const runOptions = { background: true, signal };
  const added: NewTest[] = [];
  const paths = new Set<string>();
  for (const record of records) {
    const tests = await listWithdrawable(session, record, runOptions);
    const context = tests[0]?.context;
    if (!context) continue;
    added.push(...tests);
    for (const path of listNeighbours(context, (module) => testMap.listUsers(module))) paths.add(path);
    for (const test of tests) paths.add(test.testFile);
  }

  const onError = (error: unknown) => {
    const message = `Ghost could not run its new tests beside all of yours: ${errorMessage(error)}`;
    if (!signal?.aborted) session.emitOnce({ type: 'notice', message });
  };
  const filterWithdrawable = (culprits: NewTest[]) =>
    filterStillWithdrawable(session, records, culprits, runOptions);
  if (added.length > 0)
    await withdrawAmong(session, added, [...paths], { ...runOptions, onError, filterWithdrawable });
  // A run that was cut short has confirmed nothing.
  signal?.throwIfAborted();
  for (const record of records) await noteConfirmed(root, record);
  emit({ type: 'debug', message: `${added.length} new tests have run beside ${paths.size} test files.` });
}

/** A commit does not stop the idle work, nor does a change of data that a test now shows. */
async function filterStillWithdrawable(
  session: Session,
  records: Unconfirmed[],
  culprits: NewTest[],
  runOptions: RunOptions,
): Promise<NewTest[]> {
  const now: NewTest[] = [];
  for (const record of records) {
    if (culprits.some(({ context }) => context.source.path === record.file))
      now.push(...(await listWithdrawable(session, record, runOptions)));
  }
  return culprits.filter(({ testFile, test }) =>
    now.some((one) => one.testFile === testFile && one.test.code === test.code),
  );
}

async function listWithdrawable(
  session: Session,
  { file, symbols }: Unconfirmed,
  runOptions: RunOptions,
): Promise<NewTest[]> {
  const { index } = session;
  const [testFile] = index.graph.file(file) ? listSuiteFiles(index, file) : [];
  const context = testFile && (await openSuiteContext(session, testFile, runOptions));
  return context ? filterPassing(context, await listUnsettled(context, symbols)) : [];
}

/** What is committed or accepted is no longer Ghost's to take back. */
async function listUnsettled(context: SourceContext, symbols: string[]): Promise<NewTest[]> {
  const files = listSuiteFiles(context.index, context.source.path);
  const committed = await readCommittedTests(context, files, 'HEAD');
  const keys = new Set(committed.map(({ test }) => testKey(context, test)));
  return (await listOwnTests(context))
    .filter(
      ({ symbol, test, accepted }) =>
        symbols.includes(symbol) && !accepted && !keys.has(testKey(context, test)),
    )
    .map((test) => ({ ...test, context }));
}

/** One that fails in its own file shows a change of the code, and must stay. */
async function filterPassing({ runEnvironment }: SourceContext, tests: NewTest[]): Promise<NewTest[]> {
  if (tests.length === 0) return [];
  const run = await runTests(runEnvironment, [...new Set(tests.map(({ testFile }) => testFile))]);
  const passed = run.status === 'ran' ? run.results.filter(isTestOutcome).filter(hasPassed) : [];
  return tests.filter(({ test, testFile }) =>
    passed.some(({ file, name }) => file === testFile && name === test.name),
  );
}
