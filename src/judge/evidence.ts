import type { CodeIndex } from '../analyse/code-index.js';
import { type SourceContext, withLayer } from '../analyse/source-context.js';
import type { CodeSymbol } from '../contracts/code-model.js';
import type { Basis } from '../contracts/finding.js';
import type { Failure } from '../contracts/results.js';
import type { TestCode } from '../contracts/test-syntax.js';
import type { CallOutcome } from '../contracts/worker.js';
import { reachOf } from '../graph/reach.js';
import { wordsOf } from '../languages/common/tests/rename.js';
import { groupBy } from '../project/group-by.js';
import { type Called, type Tried, tryOut } from '../runners/try-out.js';
import { startWorker } from '../runners/worker/worker.js';
import { layerOf, type Past } from './past.js';
import type { Evidence } from './rules.js';
import { type Difference, shrink } from './shrink.js';

/** One of Ghost's tests, new or in the suite, that has failed once. */
export interface Suspect {
  test: TestCode;
  symbol: CodeSymbol;
  basis: Basis;
  fresh: boolean;
  first: Extract<Tried, { status: 'failed' }>;
  quote?: string;
  /** It passed under the symbol's earlier name, which the last good version knows it by. */
  inherited?: boolean;
}

export interface Examined extends Suspect {
  evidence: Evidence;
  now?: Called;
  earlier?: CallOutcome;
  smallest?: Difference;
}

/** Runs each test again on the plain source, and on the last good version, and shrinks an input on which they differ. */
export async function examine(context: SourceContext, past: Past, suspects: Suspect[]): Promise<Examined[]> {
  if (suspects.length === 0) return [];
  const layer = layerOf(past);
  const old =
    layer.size > 0 ? { ...context, runEnvironment: withLayer(context.runEnvironment, layer) } : undefined;
  const workerIn = ({ runEnvironment }: SourceContext) => startWorker(runEnvironment, context.placement);
  const workers = { now: workerIn(context), before: workerIn(old ?? context) };
  try {
    const tests = suspects.map(({ test }) => test);
    const [again, before] = await Promise.all([
      tryOut(context, tests, workers.now),
      old ? tryOut(old, tests, workers.before) : [],
    ]);
    const examined = await weigh(context, past, suspects, again, before);
    for (const ofSymbol of groupBy(examined, ({ symbol }) => symbol).values()) {
      const regression = ofSymbol.find(
        ({ evidence, now }) =>
          evidence.before === 'passed' && now && /assertion|error/.test(evidence.failure.kind),
      );
      const { now, earlier } = regression ?? {};
      const smallest =
        now &&
        earlier &&
        (await shrink({ call: now.case, before: earlier, now: now.result.outcome }, workers));
      for (const one of ofSymbol) one.smallest = smallest;
    }
    return examined;
  } finally {
    await Promise.all([workers.now.close(), workers.before.close()]);
  }
}

async function weigh(
  context: SourceContext,
  past: Past,
  suspects: Suspect[],
  again: Tried[],
  before: Tried[],
): Promise<Examined[]> {
  const volatile = (await context.language.examples?.())?.volatile;
  return suspects.map((suspect, at) => {
    const { symbol, first, basis, fresh } = suspect;
    const rerun = again[at];
    const last = rerun?.status === 'failed' ? rerun : first;
    // An example with another result each time only illustrates, unless it is known to have held.
    const earlier: Tried | undefined = suspect.inherited ? { status: 'passed' } : before[at];
    const everPassed = !fresh || earlier?.status === 'passed';
    const evidence: Evidence = {
      author: basis,
      fresh,
      failure: last.failure,
      ...originOf(context.index, last.failure, last.called?.result.outcome),
      rerunAgrees: rerun?.status === 'failed' && (everPassed || sameValue(first.called, rerun.called)),
      before: earlier?.status ?? (past.has(symbol.file) ? 'unchanged' : 'unknown'),
      redeclared: isRedeclared(past, symbol, suspect.test),
      volatile: reachOf(context.index.graph, symbol).some(({ uses }) =>
        uses.some(({ path }) => volatile?.test(path.join('.'))),
      ),
    };
    return { ...suspect, evidence, now: last.called, earlier: earlier?.called?.result.outcome };
  });
}

/** Whether the symbol's docs changed with the code, or the parameters of anything that the test calls. */
export function isRedeclared(past: Past, symbol: CodeSymbol, { code }: TestCode): boolean {
  const words = wordsOf(code);
  return [...past.values()].some(({ model, changed }) =>
    changed.some((now) => {
      const old = model.symbols.find(({ name }) => name === now.name);
      const isTested = now.file === symbol.file && now.name === symbol.name;
      const isNamesake = now.name === symbol.name && now.file !== symbol.file;
      const isCalled =
        !isNamesake &&
        (words.has(now.ownName) || (now.role === 'constructor' && words.has(now.parent ?? '')));
      return (
        old &&
        ((isTested && old.docsHash !== now.docsHash) ||
          ((isTested || isCalled) && parametersOf(old) !== parametersOf(now)))
      );
    }),
  );
}

/** Where an error was raised. A worker knows whether it was on purpose; a runner gives only the line. */
export function originOf(
  index: CodeIndex,
  failure: Failure,
  outcome?: CallOutcome,
): Pick<Evidence, 'raisedInTest' | 'crashes'> {
  if (failure.kind !== 'error') return { raisedInTest: false, crashes: failure.kind !== 'assertion' };
  const frame = failure.frames.find(({ file }) => index.graph.file(file)?.test === false);
  if (!frame) return { raisedInTest: true, crashes: false };
  const line = index.text(frame.file)?.split('\n')[frame.line - 1] ?? '';
  const deliberate =
    outcome?.status === 'raised' ? outcome.deliberate : /\b(throw|raise|assert|reject|panic)\b/.test(line);
  return { raisedInTest: false, crashes: !deliberate };
}

function sameValue(a: Called | undefined, b: Called | undefined): boolean {
  const [first, second] = [a?.result.outcome, b?.result.outcome];
  // Only a value that can be written down is compared: any other may show an address.
  if (first?.status !== 'returned' || second?.status !== 'returned' || !a?.result.observation) return true;
  return first.shown === second.shown;
}

const parametersOf = ({ parameters }: CodeSymbol): string =>
  parameters.map(({ kind, type, optional }) => `${kind} ${type} ${optional}`).join();
