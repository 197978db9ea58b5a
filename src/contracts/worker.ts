import type { Call, Expectation } from './cases.js';
import type { Failure } from './results.js';

export interface Evaluation extends Call {
  /** When given, the result says whether the call `meets` it, as the test from `fromCase` would judge. */
  expected?: Expectation;
  mutant?: number;
  /** Default 1000. */
  limitMs?: number;
  /** Asks for `compared`, or for `patterns` too, which is slower. */
  trace?: 'comparisons' | 'patterns';
  /** Seeds the language's own source of random numbers. */
  chance?: number;
}

/** What one comparison saw during a call. */
export interface Compared {
  /** From `Instrumented.comparisons`. */
  id: number;
  /** A sum of 1 if the left operand was ever below the right, 2 if equal to it, and 4 if above. */
  sides: number;
  /** The operands that came closest. */
  left: number | string;
  right: number | string;
  /** For a test of membership: more of the container's items. */
  others?: (number | string)[];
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
      status: 'returned';
      /** Short, for people. */
      shown: string;
      /** Such as `int`, `string`, `Cart`. */
      type: string;
      /** If the value is a function: the names of its parameters. */
      parameters?: string[];
    }
  /** `deliberate`: a `throw`, `raise` or `assert` in project code, not a fault inside an operation. */
  | { status: 'raised'; failure: Failure; deliberate: boolean }
  /** An import failed, blocked or exited, the setup threw, or the text does not compile. */
  | { status: 'unusable'; stage: 'import' | 'setup' | 'syntax'; failure: Failure }
  /** `steps`: instrumented code looped or recursed too long. `pending`: it awaits what nothing can settle. */
  | { status: 'timed-out'; limitMs: number; cause?: 'steps' | 'pending' }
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
  compared?: Compared[];
  /** The regular expressions that the call used, in JavaScript's syntax. */
  patterns?: string[];
}

/** Calls project code in the sandbox, with no test framework. It replaces its process after a hang or a crash. */
export interface Worker {
  /** One result for each evaluation, in order. */
  evaluate(evaluations: Evaluation[]): Promise<CallResult[]>;
  /** The next evaluation gets a new process, with none of the state that earlier calls left in the modules. */
  restart(): Promise<void>;
  close(): Promise<void>;
}
