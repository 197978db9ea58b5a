// A worker calls project code in the sandbox, bare or inside the project's runner. These are its requests and its answers.
import type { Call, Expectation } from './cases.js';
import type { CodeSymbol } from './code-model.js';
import type { Look, Surroundings } from './fakes.js';
import type { Failure } from './results.js';
import type { Exploration, ExploreRequest } from './scenarios.js';
import type { Argument, Reference, Value } from './values.js';

/** It replaces its process after a hang or a crash. Both kinds of request get one result each, in order. */
export interface Worker {
  /** Calls symbols with values. The search, the oracles and the comparison of versions use this. */
  call(calls: SymbolCall[]): Promise<CallResult[]>;
  /** Runs code that is source by nature: a documented example, a test that was read from a file. */
  evaluate(evaluations: Evaluation[]): Promise<CallResult[]>;
  /** Has the project's runner find a symbol's scenarios. Only for a language with `scenarios`. */
  explore?(request: ExploreRequest): Promise<Exploration>;
  /** The next request gets a new process, with none of the state that earlier calls left in the modules. */
  restart(): Promise<void>;
  close(): Promise<void>;
}

export interface SymbolCall extends CallOptions {
  invocation: SymbolInvocation;
  /** What to look at, if not the result. */
  view?: CallView;
  /** When given, the result says whether the call `meets` it. */
  expected?:
    | { kind: 'observed'; observation: Observation }
    | { kind: 'equals'; value: Value }
    | { kind: 'raises' };
  /** Views `afterwards` of the same call, which must hold too. `CallBudget` runs them, and a worker does not. */
  also?: SymbolCall[];
}

export interface Evaluation extends Call, CallOptions {
  /** When given, the result says whether the call `meets` it, as the test from `fromCase` would judge. */
  expected?: Expectation;
}

interface CallOptions {
  mutant?: number;
  /** Default 1000. */
  limitMs?: number;
  /** Asks for `compared`, or for `patterns` too, which is slower. */
  trace?: 'comparisons' | 'patterns';
  /** Seeds the language's own source of random numbers. */
  chance?: number;
}

/** A symbol and the values that it is called with, in no particular language. */
export interface SymbolInvocation {
  /** How a test names the function, or the class or factory that gives the receiver. */
  reach: Reference;
  /** For an instance method: its class, the call that builds the receiver, and those that prepare it. */
  receiver?: { className: string; built: InvocationStep; prepared: InvocationStep[] };
  call: InvocationStep;
  /** The calls of the function that it returns, and of the one that this returns. */
  after: InvocationStep[];
  surroundings?: Surroundings;
}

export interface InvocationStep {
  symbol: CodeSymbol;
  arguments: Argument[];
}

export type CallView =
  /** Something that the call may change, as it reads without the call or after it. */
  | { kind: 'state'; of: CallState; when: 'before' | 'after' }
  /** A part of a result of this type, such as its length. `index` counts the language's `writeOutlines`. */
  | { kind: 'outline'; type: string; unordered: boolean; index: number; whole?: Observation }
  /** What an expression gives once the call has run. `whole` is how the call's result was seen. */
  | { kind: 'afterwards'; look: Look; isAwaited?: boolean; whole?: Observation }
  /** What another symbol gives for the result, which takes the place of its first argument. */
  | { kind: 'passed-on'; to: InvocationStep; reach: Reference };

export type CallState =
  | { kind: 'receiver' }
  | { kind: 'field'; name: string }
  /** A getter of the receiver, or a method with no parameters. */
  | { kind: 'method'; symbol: CodeSymbol }
  | { kind: 'argument'; position: number }
  /** Counts the files and the recording callbacks among the arguments. */
  | { kind: 'scaffold'; index: number }
  /** What the first recording callback was given. */
  | { kind: 'recorded' };

/** What one comparison saw during a call. */
export interface ComparisonTrace {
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
  /** The first look outside the temporary folder (see `Attempt`). It is an effect only in code that can change files. */
  look?: string;
  /** Ids from `Instrumented.branches`; empty on plain code. */
  branches: number[];
  compared?: ComparisonTrace[];
  /** The regular expressions that the call used, in JavaScript's syntax. */
  patterns?: string[];
}
