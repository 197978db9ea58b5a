import type { SourceContext } from '../analyse/source-context.js';
import type { Call, Case } from '../contracts/cases.js';
import type { CodeSymbol } from '../contracts/code-model.js';
import type { Witness } from '../contracts/finding.js';
import type { CallResult } from '../contracts/worker.js';
import type { Suspicion } from '../oracles/suspicions.js';
import { hashOf } from '../project/hash.js';
import { startWorker } from '../runners/worker/worker.js';
import { reproductionOf } from './witness.js';
import { gave, inputOf } from './wording.js';

/** Long enough that slow code is not taken for code that never ends. */
const limitMs = 2000;

const sayings = {
  crash: 'Nobody raises this error on purpose.',
  hang: `It was still running after ${limitMs / 1000} s, and other inputs finish at once.`,
  type: 'The result is not of the declared type.',
  'round-trip': 'By their names, the one undoes the other.',
};

/** A witness for each suspicion that a fresh process bears out on the plain source. */
export async function judgeSuspicions(
  context: SourceContext,
  symbol: CodeSymbol,
  suspicions: Suspicion[],
): Promise<Witness[]> {
  const results = await replay(context, suspicions);
  return suspicions.flatMap((suspicion, at) =>
    stands(suspicion, results[at] as CallResult) ? [witnessFor(context, symbol, suspicion)] : [],
  );
}

export async function replay(
  { runEnvironment, placement }: SourceContext,
  suspicions: { call: Call; check?: Case }[],
): Promise<CallResult[]> {
  const worker = startWorker(runEnvironment, placement);
  try {
    return await worker.evaluate(suspicions.map(({ call, check }) => ({ ...(check ?? call), limitMs })));
  } finally {
    await worker.close();
  }
}

/** Refusing the input on purpose mends it too. */
export function stands({ check }: { check?: Case }, { outcome, meets }: CallResult): boolean {
  if (outcome.status === 'raised') return !outcome.deliberate && !outcome.failure.environment;
  return outcome.status === 'timed-out' || (outcome.status === 'returned' && check !== undefined && !meets);
}

function witnessFor(
  context: SourceContext,
  symbol: CodeSymbol,
  { kind, firm, call, outcome, check, objection }: Suspicion,
): Witness {
  const { syntax, placement } = context;
  const title = `${symbol.name} ${check ? (kind === 'type' ? 'returns its declared type' : 'can be undone') : 'finishes'}`;
  const test = check
    ? syntax.fromCase(title, check, placement.dialect)
    : syntax.fromCall(title, call, placement.dialect);
  const frames = 'failure' in outcome ? outcome.failure.frames : [];
  const { line, endLine } = symbol.span;
  const within = frames.find(
    (frame) => frame.file === symbol.file && frame.line >= line && frame.line <= endLine,
  );
  return {
    verdict: firm ? 'bug' : 'unsure',
    file: symbol.file,
    symbol: symbol.name,
    line: within?.line ?? line,
    symbolLine: line,
    summary: `${inputOf(call)} ${gave(outcome)}, ${objection}`,
    detail: firm ? undefined : 'If that input is not meant to work, refuse it or say so in the docs.',
    evidence: [
      'A search found this input; no test has it.',
      sayings[kind],
      'It did the same again in a fresh process.',
    ],
    reproduction: reproductionOf(context, test),
    // Not by the input, so that a dismissal holds whichever input the next search finds.
    key: hashOf(symbol.file, symbol.name, kind, 'failure' in outcome ? (outcome.failure.type ?? '') : ''),
    testFile: placement.testFile,
    name: test.name,
    basis: 'observed',
    tested: symbol.name,
    held: {
      test,
      file: symbol.file,
      symbol: symbol.name,
      docsHash: symbol.docsHash,
      suspicion: { call, check, signature: symbol.signature },
    },
  };
}
