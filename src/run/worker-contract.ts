import type { Call, Expectation } from '../languages/contract/cases.js';
import type { Failure } from './outcome.js';

export interface Evaluation extends Call {
  /** When given, the result says whether the call `meets` it, as the test from `fromCase` would judge. */
  expected?: Expectation;
  mutant?: number;
  /** Default 1000. */
  limitMs?: number;
}

/** A check that holds for what the call just did, and can be written in a test. */
export interface Observation {
  /** The call's expression, wrapped where its value has no literal: `list(x)`, `{ ...x }`, `await x`. */
  expression: string;
  expected: Expectation;
  /** Imports that `expression` and `expected` need beyond the call's own. */
  imports: Call['imports'];
}

export type CallOutcome =
  | {
      status: 'returned' /** Short, for people. */;
      shown: string /** Such as `int`, `string`, `Cart`. */;
      type: string;
    }
  /** `deliberate`: a `throw`, `raise` or `assert` in project code, not a fault inside an operation. */
  | { status: 'raised'; failure: Failure; deliberate: boolean }
  /** An import failed, blocked or exited, the setup threw, or the text does not compile. */
  | { status: 'unusable'; stage: 'import' | 'setup' | 'syntax'; failure: Failure }
  | { status: 'timed-out'; limitMs: number }
  | { status: 'crashed'; message: string };

export interface CallResult {
  outcome: CallOutcome;
  /** Missing when the value cannot be written down briefly: a function, a cycle, a huge or opaque object. */
  observation?: Observation;
  meets?: boolean;
  /** The first effect (see `Probes`) that the setup or the call attempted. The gate refuses a test that has one. */
  effect?: string;
  /** Ids from `Instrumented.branches`; empty on plain code. */
  branches: number[];
}

/** Calls project code in the sandbox, with no test framework. It replaces its process after a hang or a crash. */
export interface Worker {
  /** One result for each evaluation, in order. */
  evaluate(evaluations: Evaluation[]): Promise<CallResult[]>;
  close(): Promise<void>;
}
