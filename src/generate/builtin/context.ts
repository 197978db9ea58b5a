import type { Call } from '../../contracts/cases.js';
import type { CodeSymbol, Declaration } from '../../contracts/code-model.js';
import { needed } from '../../contracts/language.js';
import type { Clue, Effect, WrittenCall } from '../../contracts/values.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import type { CallSyntax } from '../../runners/worker/write-call.js';
import type { Evidence } from './shapes/evidence.js';
import { instancesOf } from './shapes/instances.js';
import { borrowedCalls } from './written-calls.js';

/** What every step of one exploration works from. */
export interface Context extends CallSyntax {
  target: InstrumentedSource;
  /** Calls that people wrote. They show the shapes of untyped parameters, and good values for all. */
  written: WrittenCall[];
  /** The same from callers, tests and the README, where a name can also be somebody else's. */
  borrowed: WrittenCall[];
  readings: Readings;
  /** A type may name a class, whose constructor has types in turn: this is the way back to the top. */
  instancesOf: typeof instancesOf;
}

/** Read once for each symbol, and shared by the explorations of one file. */
interface Readings {
  clues: Map<CodeSymbol, Clue[]>;
  evidence: Map<CodeSymbol, Map<string, Evidence>>;
  effects: Map<Declaration, Effect[]>;
  next: Map<Declaration, { used: Declaration[]; inner: Declaration[] }>;
}

const readingsByTarget = new WeakMap<InstrumentedSource, Readings>();

export async function contextOf(
  target: InstrumentedSource,
  symbol: CodeSymbol,
  seeds: Call[],
): Promise<Context> {
  const values = await needed(target.language.values?.());
  const written = seeds.flatMap(({ setup, expression }) =>
    values.readCalls([...setup, expression].join('\n')),
  );
  const readings = readingsByTarget.get(target) ?? {
    clues: new Map(),
    evidence: new Map(),
    effects: new Map(),
    next: new Map(),
  };
  readingsByTarget.set(target, readings);
  const borrowed = borrowedCalls(target, values, symbol);
  return { target, values, placement: target.placement, written, borrowed, readings, instancesOf };
}
