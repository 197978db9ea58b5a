// Takes up the symbols that are back in their file: each is compared with what it was, and gets its tests again.

import { findTestableSymbol, type SourceContext, withLayer } from '../analyse/source-context.js';
import type { TestCode } from '../contracts/test-syntax.js';
import { findSymbol } from '../findings/returns/departures.js';
import { recallSymbols } from '../findings/returns/recall.js';
import { readVersions, toLayer } from '../judge/baseline/versions.js';
import { groupBy } from '../project/collections.js';
import { GhostError } from '../project/error.js';
import { readHeader } from '../project/ghost-files.js';
import { tryOut } from '../runners/try-out.js';
import { type AwaySymbol, type AwayTest, forgetAwayTests, readAway } from '../state/away.js';
import { changeSuite, readSuiteFile } from '../suite/change-suite.js';
import { readCommittedTests } from '../suite/committed-tests.js';
import { inputKey, readCases, testKey } from '../suite/identity.js';
import { type CheckRequest, reviewBase } from './check/request.js';
import { openContext } from './open-context.js';
import { importsWhatIsGone } from './outdated-tests.js';
import type { Session } from './session.js';

/** Which tests may be written back. After git's work, any but the committed ones would be in the way of its next step. */
export type Restoring = 'all' | 'committed' | 'none';

export interface RestoredTest extends AwayTest {
  file: string;
  symbol: string;
  /** The code for which it was written, if that is known. */
  codeHash?: string;
}

/** The first step of a check. Gives the request with the test files that are back. */
export async function prepareReturned(session: Session, request: CheckRequest): Promise<CheckRequest> {
  const { occasion, isRecheck, mayRestore = occasion === 'generate', signal } = request;
  // A review compares with a commit, and a recheck has taken this step.
  if (reviewBase(request) || isRecheck) return request;
  const mayWrite = occasion === 'save' ? session.project.config.watcher.write_tests : mayRestore;
  const restored = await takeUpReturned(session, request.changed.keys(), mayWrite ? 'all' : 'none', signal);
  if (restored.length === 0) return request;
  const changed = new Map(request.changed);
  for (const [file, dependents] of changed)
    changed.set(file, [...new Set([...dependents, ...session.index.graph.dependents(file)])]);
  return { ...request, changed };
}

/** A test comes back as it was, also if it fails: the check then reports that, as if it had never left. */
export async function takeUpReturned(
  session: Session,
  files: Iterable<string>,
  restoring: Restoring,
  signal?: AbortSignal,
): Promise<RestoredTest[]> {
  const { project, index, emitOnce } = session;
  const restored: RestoredTest[] = [];
  for (const record of await readAway(project.root, files)) {
    const source = index.graph.file(record.file);
    if (!source || index.problem(record.file)) continue;
    try {
      const back = await recallSymbols(project.root, index, record);
      if (restoring === 'none' || !index.scope.generates(record.file)) continue;
      for (const [testFile, tests] of groupBy(listTests(record.file, back), (test) => test.testFile)) {
        const context = await openContext(session, source, { testFile, signal });
        restored.push(...(await restoreTests(session, context, tests, restoring)));
      }
    } catch (error) {
      // The check goes on, and the tests wait for the next one.
      if (!(error instanceof GhostError)) throw error;
      emitOnce({ type: 'error', code: error.code, message: error.message });
    }
  }
  return restored;
}

function listTests(file: string, symbols: AwaySymbol[]): RestoredTest[] {
  return symbols.flatMap(({ name, was, tests }) =>
    tests.map((test) => ({ ...test, file, symbol: name, codeHash: was?.codeHash })),
  );
}

async function restoreTests(
  { project, emit }: Session,
  context: SourceContext,
  tests: RestoredTest[],
  restoring: Restoring,
): Promise<RestoredTest[]> {
  const started = performance.now();
  const { testFile } = context.placement;
  const file = context.source.path;
  const suite = await readSuiteFile(context, testFile);
  // A person's file, as after `--into`, is not written to unasked.
  if (suite.text.trim() && readHeader(suite.text) !== file) return [];

  const ready = tests.filter(
    (one) => findTestableSymbol(context, one.symbol) && !importsWhatIsGone(context, one),
  );
  const inputs = new Set(suite.tests.flatMap((test) => listInputKeys(context, test)));
  const isMissing = (test: TestCode) =>
    !suite.tests.some(({ name }) => name === test.name) &&
    !listInputKeys(context, test).some((key) => inputs.has(key));
  const missing = ready.filter(({ test }) => isMissing(test));
  const due = restoring === 'all' ? missing : await filterCommitted(context, missing);
  const add = await dropOutlived(context, due);
  context.runEnvironment.signal?.throwIfAborted();

  if (add.length > 0) {
    await changeSuite(context, testFile, { add });
    const counts = { kept: add.length, healed: 0, dropped: 0, removed: 0 };
    emit({ type: 'tests', file, testFile, ...counts, ms: Math.round(performance.now() - started) });
  }
  // What a stash has brought back, its pop takes away again.
  const settled = restoring === 'all' ? ready : due;
  if (settled.length > 0) await forgetAwayTests(project.root, file, settled);
  return add;
}

function listInputKeys(context: SourceContext, test: TestCode): string[] {
  return (readCases(context, test) ?? []).map((found) => inputKey(context, found));
}

async function filterCommitted(context: SourceContext, tests: RestoredTest[]): Promise<RestoredTest[]> {
  if (tests.length === 0) return [];
  const committed = await readCommittedTests(context, [context.placement.testFile], 'HEAD');
  const keys = new Set(committed.map(({ test }) => testKey(context, test)));
  return tests.filter(({ test }) => keys.has(testKey(context, test)));
}

/** Where other code has become the good one meanwhile, as by a commit, a test must pass on that. */
async function dropOutlived(context: SourceContext, tests: RestoredTest[]): Promise<RestoredTest[]> {
  if (tests.length === 0) return [];
  const { index, source, runEnvironment } = context;
  const versions = await readVersions(runEnvironment.project.root, index, [source.path]);
  const doubted = tests.filter(({ symbol, codeHash }) => {
    const good = findSymbol(versions.get(source.path)?.model, symbol);
    return good && codeHash && good.codeHash !== codeHash;
  });
  if (doubted.length === 0) return tests;
  const tried = await tryOut(
    { ...context, runEnvironment: withLayer(runEnvironment, toLayer(versions)) },
    doubted.map(({ test }) => test),
  );
  const failed = doubted.filter((_, at) => tried[at]?.status !== 'passed');
  return tests.filter((test) => !failed.includes(test));
}
