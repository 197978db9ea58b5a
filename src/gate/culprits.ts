// Finds the new tests that turn a green suite red, by running it with and without them.

import { withLayer } from '../analyse/source-context.js';
import { type Failure, formatFailure, resultKey, type TestResult } from '../contracts/results.js';
import type { RunEnvironment } from '../contracts/runner.js';
import { absent, type Layer } from '../contracts/sandbox.js';
import { GhostError } from '../project/error.js';
import { shorten } from '../project/wording.js';
import { runTests } from '../runners/run-tests.js';

/** A suite, and new tests of any representation that are to join it. */
export interface SuiteTrial<Test> {
  runEnvironment: RunEnvironment;
  /** The files that run beside those of the layer. */
  files: string[];
  /** The files are the project's own command, which finds those of the layer by itself. */
  isCommand?: boolean;
  tests: Test[];
  /** The test files as they are with only these of the new tests. */
  arrange(tests: Test[]): Promise<Arrangement<Test>>;
}

export interface Arrangement<Test> {
  layer: Layer;
  /** The new test that this is a result of. */
  identify(result: TestResult): Test | undefined;
}

export interface TrialVerdict<Test> {
  /** Each with its reason, such as `with it, "test_a" in test_a.py fails: assert 1 == 0`. */
  culprits: Map<Test, string>;
  /** The files that the sandbox cannot run, with or without the new tests, and why. */
  unrun: Map<string, string>;
}

/** One reason for which the runner does not end well. */
interface Fault<Test> {
  key: string;
  /** Such as `"test_a" in test_a.py`. */
  subject: string;
  cause: string;
  /** Missing if the whole run broke. */
  file?: string;
  isOfWholeFile?: boolean;
  failure?: Failure;
  newTest?: Test;
  error?: GhostError;
}

/** A test that fails by chance, half of the time, is blamed on new tests once in 64 trials. */
const confirmations = 2;
const mostPasses = 5;
/** For telling the culprits from the others. Those that are not cleared by then go too. */
const mostRuns = { ofFew: 20, ofMany: 6 };
const fewFiles = 4;

/** A green suite costs one run. Throws if the suite cannot be run without the new tests either. */
export async function findCulprits<Test>(trial: SuiteTrial<Test>): Promise<TrialVerdict<Test>> {
  const verdict: TrialVerdict<Test> = { culprits: new Map(), unrun: new Map() };
  const listLeft = () => trial.tests.filter((test) => !verdict.culprits.has(test));
  let old: Fault<Test>[] | undefined;
  for (let pass = 0; pass < mostPasses; pass++) {
    const left = listLeft();
    if (left.length === 0) return verdict;
    const faults = await listFaults(trial, left, trial.files);
    if (faults.length === 0) return verdict;
    if (faults.some(({ newTest }) => newTest)) {
      for (const { newTest, cause } of faults)
        if (newTest) verdict.culprits.set(newTest, `it fails among the other tests: ${cause}`);
      continue;
    }

    old ??= await listFaults(trial, [], trial.files);
    for (const { error, file, failure } of old) {
      if (error) throw error;
      if (file && failure?.environment) verdict.unrun.set(file, failure.environment);
    }
    const fresh = without(faults, old);
    if (fresh.length === 0) return verdict;
    const steady = await reproduce(trial, left, fresh);
    // A run that broke by chance has shown nothing of the tests.
    if (!steady && !fresh.some(({ error }) => error)) return verdict;
    if (steady)
      for (const [test, reason] of await bisect(trial, left, steady)) verdict.culprits.set(test, reason);
  }
  for (const test of listLeft()) verdict.culprits.set(test, 'the other tests kept failing beside it');
  return verdict;
}

interface Reproduction<Test> {
  files: string[];
  faults: Fault<Test>[];
}

/** The faults that come with the new tests every time and never without, in as few files as show them. */
async function reproduce<Test>(
  trial: SuiteTrial<Test>,
  tests: Test[],
  fresh: Fault<Test>[],
): Promise<Reproduction<Test> | undefined> {
  const failing = trial.files.filter((path) => fresh.some(({ file }) => file === path));
  const scopes = failing.length < trial.files.length ? [failing, trial.files] : [trial.files];
  for (const files of scopes) {
    let faults = fresh;
    for (let round = 0; round < confirmations && faults.length > 0; round++) {
      faults = within(faults, await listFaults(trial, tests, files));
      if (faults.length > 0) faults = without(faults, await listFaults(trial, [], files));
    }
    if (faults.length > 0) return { files, faults };
  }
  return undefined;
}

/** Adds the tests back in halves, for as long as the faults stay away. */
async function bisect<Test>(
  trial: SuiteTrial<Test>,
  tests: Test[],
  { files, faults }: Reproduction<Test>,
): Promise<Map<Test, string>> {
  const culprits = new Map<Test, string>();
  const cleared: Test[] = [];
  let runsLeft = files.length > fewFiles ? mostRuns.ofMany : mostRuns.ofFew;
  const split = async (suspects: Test[], [fault]: Fault<Test>[]): Promise<void> => {
    if (suspects.length === 1 || runsLeft < 2) {
      for (const test of suspects) culprits.set(test, `with it, ${fault?.subject} fails: ${fault?.cause}`);
      return;
    }
    const middle = Math.ceil(suspects.length / 2);
    runsLeft -= 2;
    for (const half of [suspects.slice(0, middle), suspects.slice(middle)]) {
      const now = await listFaults(trial, [...cleared, ...half], files);
      const back = [...within(faults, now), ...now.filter(({ error }) => error)];
      if (back.length > 0) await split(half, back);
      else cleared.push(...half);
    }
  };
  await split(tests, faults);
  return culprits;
}

async function listFaults<Test>(
  trial: SuiteTrial<Test>,
  tests: Test[],
  files: string[],
): Promise<Fault<Test>[]> {
  const { layer, identify } = await trial.arrange(tests);
  const named = trial.isCommand ? files : [...files, ...layer.keys()];
  const present = [...new Set(named)].filter((path) => layer.get(path) !== absent).sort();
  // The variable has a runner's program leave out what it does only to be quick.
  const env = { GHOST_AS_COMMAND: '1' };
  const run = await runTests(withLayer(trial.runEnvironment, layer), present, { env });
  if (run.status === 'broken') {
    const error = new GhostError(run.code, run.message);
    return [{ key: '', subject: 'the test command', cause: summarise(run.message), error }];
  }
  return run.results.flatMap((result): Fault<Test>[] => {
    if (result.outcome.status !== 'failed') return [];
    const { failure } = result.outcome;
    const { file } = result;
    const common = { key: resultKey(result), file, failure, cause: summarise(formatFailure(failure)) };
    if (result.kind === 'file-failed') return [{ ...common, subject: file, isOfWholeFile: true }];
    return [{ ...common, subject: `"${result.name}" in ${file}`, newTest: identify(result) }];
  });
}

function summarise(message: string): string {
  return shorten(message.split('\n')[0] ?? '', 200);
}

function within<Test>(faults: Fault<Test>[], others: Fault<Test>[]): Fault<Test>[] {
  const keys = new Set(others.map(({ key }) => key));
  return faults.filter(({ key }) => keys.has(key));
}

/** What fails a whole session is reported for each of its files, and so for a new one too. */
function without<Test>(faults: Fault<Test>[], others: Fault<Test>[]): Fault<Test>[] {
  const keys = new Set(others.map(({ key }) => key));
  const causes = new Set(others.filter(({ isOfWholeFile }) => isOfWholeFile).map(({ cause }) => cause));
  return faults.filter(
    ({ key, cause, isOfWholeFile }) => !keys.has(key) && !(isOfWholeFile && causes.has(cause)),
  );
}
