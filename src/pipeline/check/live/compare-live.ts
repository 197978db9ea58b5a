// The live comparison: runs the person's passing tests on both versions of an edit, and compares what the code did.
import type { CodeIndex } from '../../../analyse/code-index.js';
import {
  type CodeSymbol,
  type Declaration,
  type FileModel,
  isSymbol,
} from '../../../contracts/code-model.js';
import type { Blame, FailingTest } from '../../../contracts/finding.js';
import type { Fields } from '../../../contracts/live.js';
import { type TestId, type TestResult, testIdKey } from '../../../contracts/results.js';
import type { Versions } from '../../../contracts/versions.js';
import { findFirstDrafts, findJustCommitted } from '../../../judge/first-drafts.js';
import { dropIntendedChanges, type FoundChange } from '../../../judge/intended-changes.js';
import { groupBy } from '../../../project/collections.js';
import { GhostError } from '../../../project/error.js';
import { findToolchain } from '../../../runners/registry.js';
import { openContext, openRunEnvironment, type RunOptions } from '../../open-context.js';
import type { Session } from '../../session.js';
import { findExplanation } from '../comparable-symbols.js';
import { blameDifferences } from './blame.js';
import { listReaching, sampleTests } from './choose-tests.js';
import { type Observation, type ObservedTest, observe, rewriteVersions } from './observe.js';
import { type Plan, planComparison } from './plan.js';

export interface LiveRequest extends RunOptions {
  /** The edited files to compare. */
  files: string[];
  versions: Versions;
  /** Those of this check. */
  results: TestResult[];
  /** Where a difference would be no news. */
  explained: Blame[];
  /** Of the open findings whose code is as it was shown. */
  standing?: FailingTest[];
  /** No symbol is taken for a first draft. */
  isReview: boolean;
}

export interface LiveResult {
  failingTests: FailingTest[];
  /** What got the same input in both versions. */
  tried: Declaration[];
  /** The keys of the standing findings' tests for which this run has spoken, whatever it showed. */
  answered: string[];
  /** What the tests gave to each public symbol, the same in both versions. */
  inputs: Map<CodeSymbol, Fields[]>;
}

/** Packages that give tests other data on each run. */
const makesUpData =
  /faker|falso|^(chance|casual|fast-check|factory|model_bakery|mimesis|polyfactory|hypothesis)\b/;
const maxClasses = 3000;
const tooSlow =
  'Time ran out while your tests ran on both versions of an edit, so what they do not check was not compared.\nRaise [tests] live_seconds in ghost.toml, or set it to 0 to go without.';
const nonePassed =
  'None of your tests passed on the copy of the edit that logs its calls, so what they do not check was not compared.\nThey may need a port that `ghost allow` has opened. To go without, set [tests] live_seconds = 0 in ghost.toml.';

/** Nothing if no test could speak. */
export async function compareLive(session: Session, request: LiveRequest): Promise<LiveResult | undefined> {
  const { project, index, emit } = session;
  const { files, versions, results, explained } = request;
  const drafts = request.isReview ? [] : await listDrafts(session, files, versions);
  const isOpen = (one: Declaration) => !drafts.includes(one) && !findExplanation(index.graph, one, explained);
  const plan = await planComparison(index, versions, files, isOpen);
  const edited = [...plan.files.values()].flatMap((file) => file.edited).filter(isOpen);
  const isInFunction = (one: Declaration) => plan.traced.some(({ owner }) => owner === one);
  const subjects = [...new Set([...edited.filter(isInFunction), ...plan.watched.map(({ owner }) => owner)])];
  const reaching = subjects.map((subject) => listReaching(session, subject, results));
  if (reaching.flat().length === 0) return undefined;

  emit({ type: 'progress', message: 'Running your tests on both versions' });
  const timeLimit = AbortSignal.timeout(Math.ceil(project.config.tests.live_seconds * 1000));
  const signal = AbortSignal.any(request.signal ? [request.signal, timeLimit] : [timeLimit]);
  try {
    const observation = await observeSample(session, { ...request, signal }, plan, reaching);
    const found = blameDifferences(index.graph, plan, observation.tests).filter(({ symbol }) =>
      isOpen(symbol),
    );
    if (!observation.didAnyPass) session.emitOnce({ type: 'notice', message: nonePassed });
    const spoken = [...observation.tests.map(({ test }) => test), ...observation.vouching];
    const isAnswered = (one: FailingTest) => {
      const subject = subjects.find(({ file, name }) => file === one.blame.file && name === one.blame.symbol);
      const isGone = !reaching.flat(2).some((test) => isTestOf(one, test));
      const isFound = found.some(({ failingTest }) => failingTest.key === one.key);
      return subject !== undefined && (isFound || isGone || spoken.some((test) => isTestOf(one, test)));
    };
    return {
      failingTests: observation.didAllPassBefore
        ? found.map(({ failingTest }) => failingTest)
        : await dropAskedFor(session, { ...request, signal }, found),
      tried: listTried(plan, observation.tests),
      inputs: listInputs(plan, observation.tests),
      answered: (request.standing ?? []).filter(isAnswered).map(({ key }) => key),
    };
  } catch (error) {
    // A runner that is missing by now is reported by the run of the tests.
    if (error instanceof GhostError) return undefined;
    if (!timeLimit.aborted || request.signal?.aborted) throw error;
    session.emitOnce({ type: 'notice', message: tooSlow });
    return undefined;
  }
}

function isTestOf({ testFile, name }: FailingTest, test: TestId): boolean {
  return test.file === testFile && test.name === name;
}

/** Of a test that is not in the sample, it is not known that it passed before. */
async function observeSample(
  session: Session,
  { files, versions, standing = [], background, signal }: LiveRequest,
  plan: Plan,
  reaching: TestId[][][],
): Promise<Observation> {
  const pinned = reaching.flat(2).filter((test) => standing.some((one) => isTestOf(one, test)));
  const chosen = [...sampleTests(session, reaching), ...pinned];
  const sample = [...new Map(chosen.map((test) => [testIdKey(test), test])).values()];
  const rewritten = rewriteVersions(plan, versions, listClasses(session.index, files));
  const all: Observation = {
    tests: [],
    vouching: [],
    didAllPassBefore: isAmong(reaching.flat(2), sample),
    didAnyPass: false,
  };
  for (const [toolchain, tests] of await groupByToolchain(session, sample)) {
    const runEnvironment = await openRunEnvironment(
      session,
      files[0] ?? '',
      { background, signal },
      toolchain,
    );
    const observation = await observe(
      runEnvironment,
      tests,
      plan,
      rewritten,
      hasMadeUpData(session.index, tests),
    );
    all.tests.push(...observation.tests);
    all.vouching.push(...observation.vouching);
    all.didAllPassBefore &&= observation.didAllPassBefore;
    all.didAnyPass ||= observation.didAnyPass;
  }
  const message = `Live comparison: ${all.tests.length} of ${sample.length} tests passed on both versions.`;
  session.emit({ type: 'debug', message });
  return all;
}

/** Without the changes that a test of the person's asks for. */
async function dropAskedFor(
  session: Session,
  { versions, results, background, signal }: LiveRequest,
  found: FoundChange[],
): Promise<FailingTest[]> {
  const failingTests: FailingTest[] = [];
  for (const [file, changes] of groupBy(found, ({ symbol }) => symbol.file)) {
    const context = await openContext(session, session.index.graph.file(file) as FileModel, {
      background,
      signal,
    });
    const passing = changes.flatMap(({ symbol }) => listReaching(session, symbol, results).flat());
    failingTests.push(...(await dropIntendedChanges(context, versions, changes, passing.map(toPassed))));
  }
  return failingTests;
}

async function listDrafts(
  { project, index }: Session,
  files: string[],
  versions: Versions,
): Promise<Declaration[]> {
  const drafts: Declaration[] = [];
  for (const file of files) {
    const version = versions.get(file);
    if (!version) continue;
    const changed = version.changed.filter((symbol) => index.graph.symbol(symbol));
    drafts.push(...(await findFirstDrafts(project.root, index, changed)));
    drafts.push(...(await findJustCommitted(project.root, index, changed, version.model)));
  }
  return drafts;
}

/** Those of the files, and of all that they import. */
function listClasses({ graph }: CodeIndex, files: string[]): string[] {
  const near = new Set(files.flatMap((file) => [file, ...graph.dependencies(file)]));
  const symbols = [...near].flatMap((file) => graph.file(file)?.symbols ?? []);
  const names = symbols.filter((symbol) => symbol.kind === 'class').map(({ ownName }) => ownName);
  return [...new Set(names)].slice(0, maxClasses);
}

function hasMadeUpData({ graph }: CodeIndex, tests: TestId[]): boolean {
  const testFiles = [...new Set(tests.map(({ file }) => file))];
  const files = new Set(testFiles.flatMap((file) => [file, ...graph.dependencies(file)]));
  return [...files].some((file) =>
    graph.file(file)?.imports.some(({ specifier }) => makesUpData.test(specifier)),
  );
}

/** Only a runner that records can say which test made a call. */
async function groupByToolchain({ project }: Session, tests: TestId[]) {
  const found = await Promise.all(
    tests.map(async (test) => ({ test, toolchain: await findToolchain(project, test.file) })),
  );
  return [...groupBy(found, ({ toolchain }) => toolchain)]
    .filter(([{ runner }]) => runner.capabilities.records)
    .map(([toolchain, group]) => [toolchain, group.map(({ test }) => test)] as const);
}

function isAmong(tests: TestId[], others: TestId[]): boolean {
  const keys = new Set(others.map(testIdKey));
  return tests.every((test) => keys.has(testIdKey(test)));
}

function toPassed(test: TestId): TestResult {
  return { ...test, kind: 'test', outcome: { status: 'passed' } };
}

function listTried({ watched }: Plan, tests: ObservedTest[]): Declaration[] {
  const compared = new Set(tests.flatMap((test) => [...test.compared]));
  return [...new Set(watched.filter((_, id) => compared.has(id)).map(({ owner }) => owner))];
}

/** An input that only one run had holds a time or a random id. */
function listInputs({ watched }: Plan, tests: ObservedTest[]): Map<CodeSymbol, Fields[]> {
  const steady = tests.flatMap(({ before, now }) => {
    const inputs = new Set(now.calls.map((call) => JSON.stringify(call.before)));
    return before.calls.filter((call) => inputs.has(JSON.stringify(call.before)));
  });
  const inputs = new Map<CodeSymbol, Fields[]>();
  for (const [id, calls] of groupBy(steady, (call) => call.function)) {
    const { owner, name } = watched[id] ?? {};
    if (owner && isSymbol(owner) && owner.access && owner.name === name)
      inputs.set(
        owner,
        calls.map(({ before }) => before),
      );
  }
  return inputs;
}
