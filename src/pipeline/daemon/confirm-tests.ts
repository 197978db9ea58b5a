// Finishes the gate's last step: runs new tests beside all the test files that share their modules, and withdraws any that fail one.

import type { SourceContext } from '../../analyse/source-context.js';
import { hasPassed, isTestOutcome } from '../../contracts/results.js';
import { listNeighbours } from '../../gate/neighbour-tests.js';
import { errorMessage } from '../../project/error.js';
import { runTests } from '../../runners/run-tests.js';
import { noteConfirmed, unconfirmed } from '../../state/unconfirmed.js';
import { readCommittedTests } from '../../suite/committed-tests.js';
import { testKey } from '../../suite/identity.js';
import { listSuiteFiles } from '../../suite/suite.js';
import { listOwnTests, type NewTest, withdrawAmong } from '../backfill/withdraw.js';
import { openSuiteContext } from '../open-context.js';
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
  for (const { file, symbols } of records) {
    const [testFile] = index.graph.file(file) ? listSuiteFiles(index, file) : [];
    const context = testFile && (await openSuiteContext(session, testFile, runOptions));
    const tests = context ? await filterPassing(context, await listWithdrawable(context, symbols)) : [];
    if (!context || tests.length === 0) continue;
    added.push(...tests);
    for (const path of listNeighbours(context, (module) => testMap.listUsers(module))) paths.add(path);
    for (const test of tests) paths.add(test.testFile);
  }

  const onError = (error: unknown) => {
    const message = `Ghost could not run its new tests beside all of yours: ${errorMessage(error)}`;
    if (!signal?.aborted) session.emitOnce({ type: 'notice', message });
  };
  if (added.length > 0) await withdrawAmong(session, added, [...paths], { ...runOptions, onError });
  for (const record of records) await noteConfirmed(root, record);
  emit({ type: 'debug', message: `${added.length} new tests have run beside ${paths.size} test files.` });
}

/** What is committed or accepted is no longer Ghost's to take back. */
async function listWithdrawable(context: SourceContext, symbols: string[]): Promise<NewTest[]> {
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
