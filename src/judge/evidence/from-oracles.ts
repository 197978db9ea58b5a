// Evidence on a call that an oracle objects to: does a fresh process, on the plain source, do the same?

import type { SourceContext } from '../../analyse/source-context.js';
import type { Call, Case } from '../../contracts/cases.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Suspicion } from '../../contracts/generator.js';
import type { Failure } from '../../contracts/results.js';
import type { TestCode } from '../../contracts/test-syntax.js';
import type { CallResult } from '../../contracts/worker.js';
import { shortHash } from '../../project/hash.js';
import { startWorker } from '../../runners/worker/worker.js';
import { isWithinSpan } from '../blame.js';
import type { Examined } from './examined.js';
import { writeReproduction } from './examined.js';

/** Long enough that slow code is not taken for code that never ends. */
const limitMs = 2000;

const explanations: Record<Suspicion['kind'], string> = {
  crash: 'Nobody raises this error on purpose.',
  hang: `It was still running after ${limitMs / 1000} s, and other inputs finish at once.`,
  type: 'The result is not of the declared type.',
  'round-trip': 'By their names, the one undoes the other.',
};

export async function examineSuspicions(
  context: SourceContext,
  symbol: CodeSymbol,
  suspicions: Suspicion[],
): Promise<Examined[]> {
  const results = await replaySuspicions(context, suspicions);
  return suspicions.map((suspicion, at) => {
    const rerunAgrees = isStillSuspicious(suspicion, results[at] as CallResult);
    return examineSuspicion(context, symbol, suspicion, rerunAgrees);
  });
}

export async function replaySuspicions(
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
export function isStillSuspicious({ check }: { check?: Case }, { outcome, meets }: CallResult): boolean {
  if (outcome.status === 'raised') return !outcome.deliberate && !outcome.failure.environment;
  if (outcome.status === 'returned') return check !== undefined && !meets;
  return outcome.status === 'timed-out';
}

function examineSuspicion(
  context: SourceContext,
  symbol: CodeSymbol,
  suspicion: Suspicion,
  rerunAgrees: boolean,
): Examined {
  const { kind, firm, call, outcome, check, objection } = suspicion;
  const { file, name, docsHash, signature, span } = symbol;
  const { testFile } = context.placement;
  const test = writeTest(context, name, suspicion);
  const raised = 'failure' in outcome ? outcome.failure : undefined;
  const failure: Failure = {
    kind: raised?.kind ?? (kind === 'hang' ? 'timeout' : 'assertion'),
    type: raised?.type,
    message: raised?.message ?? objection,
    // The oracle objects to this symbol, wherever the error began.
    frames: (raised?.frames ?? []).filter((frame) => frame.file === file && isWithinSpan(frame, span)),
  };
  return {
    test: {
      // Not by the input, so that a dismissal holds whichever input the next search finds.
      key: shortHash(file, name, kind, raised?.type ?? ''),
      kind: 'test',
      testFile,
      name: test.name,
      basis: 'observed',
      tested: name,
      held: { test, file, symbol: name, docsHash, suspicion: { call, check, signature } },
    },
    evidence: {
      author: 'observed',
      fresh: true,
      failure,
      raisedInTest: false,
      crashes: check === undefined,
      rerunAgrees,
      before: 'unknown',
      redeclared: false,
      volatile: false,
      sign: firm ? 'sure' : 'likely',
    },
    scene: { graph: context.index.graph, failure, testFile, tested: [symbol], edits: new Map() },
    account: {
      name: test.name,
      testFile,
      sign: { call, outcome, objection, explanation: explanations[kind] },
    },
    reproduction: writeReproduction(context, test, testFile),
  };
}

function writeTest(
  { syntax, placement }: SourceContext,
  name: string,
  { kind, call, check }: Suspicion,
): TestCode {
  if (!check) return syntax.fromCall(`${name} finishes`, call, placement.dialect);
  const claim = kind === 'type' ? 'returns its declared type' : 'can be undone';
  return syntax.fromCase(`${name} ${claim}`, check, placement.dialect);
}
