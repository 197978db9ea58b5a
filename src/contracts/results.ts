// What came of running tests.
import type { Attempt } from './attempts.js';
import type { ServiceConfig } from './config.js';
import type { LiveRecord } from './live.js';
import type { Read } from './reads.js';
import type { Recordings } from './recording.js';

/** A place in the project; frames in dependencies and in the runner are left out. */
export interface Frame {
  file: string;
  line: number;
}

export interface Failure {
  /** `assertion`: a check did not hold. `error`: something else was thrown. `crash`: the process died. */
  kind: 'assertion' | 'error' | 'timeout' | 'crash';
  /** The error's class, such as `TypeError`. */
  type?: string;
  message: string;
  /** Innermost first. */
  frames: Frame[];
  /** For a timeout: Ghost ended it, going by the time that it really had, and not the runner, by the clock. */
  isStall?: boolean;
  /** Set when the machine is at fault, not the code: a missing dependency, a sandbox denial. Gives the remedy. */
  environment?: string;
  /** Only the code says that the machine is at fault, and it may be mistaken. */
  isClaim?: boolean;
  /** The step that `environment` names, as data, where Ghost's own isolation is the cause. */
  remedy?: Remedy;
}

export type Outcome = { status: 'passed' } | { status: 'skipped' } | { status: 'failed'; failure: Failure };

/** Addresses one test, in whichever version of the code it runs. */
export interface TestId {
  file: string;
  /** The `describe` blocks or class around it, outermost first. */
  suite: string[];
  name: string;
}

export interface TestOutcome extends TestId {
  kind: 'test';
  outcome: Outcome;
}

/** The file did not load, a hook around it failed, or it hung or died where no single test can be named. */
export interface FileFailed {
  kind: 'file-failed';
  file: string;
  outcome: Extract<Outcome, { status: 'failed' }>;
}

export type TestResult = TestOutcome | FileFailed;

/** Tests of a file that were asked for, and did not run. */
export interface LeftOut {
  file: string;
  /** Says which, why, and the remedy. */
  reason: string;
  /** The project's own test command leaves them out too. */
  excused: boolean;
  /** The file did run. What is left out is a further way to run it, such as for its types. */
  isFurtherRun?: boolean;
  /** The machine was too busy for them. */
  isStarved?: boolean;
}

/** A stretch of time, and how much of it was not spent waiting for a processor. */
export interface TimeHad {
  passedMs: number;
  hadMs: number;
}

/** How fast a run went. */
export interface Pace extends TimeHad {
  /** Within a test, so it is about the slowest one. */
  longestSilence: TimeHad;
}

export const hasPassed = ({ outcome }: TestResult): boolean => outcome.status === 'passed';
export const isTestOutcome = (result: TestResult): result is TestOutcome => result.kind === 'test';
export const isFileFailure = (result: TestResult): result is FileFailed => result.kind === 'file-failed';

export function fileFailed(file: string, failure: Failure): FileFailed {
  return { kind: 'file-failed', file, outcome: { status: 'failed', failure } };
}

/** The same for two results of one test, or for two failures of one file. */
export function resultKey(result: TestResult): string {
  return result.kind === 'test' ? testIdKey(result) : result.file;
}

export function testIdKey({ file, suite, name }: TestId): string {
  return JSON.stringify([file, ...suite, name]);
}

export type ServiceTable = Partial<ServiceConfig>;

export interface Remedy {
  /** For `[[services]]`. */
  services?: ServiceTable[];
  /** For `[tests] setup`. */
  setup?: string;
  /** For the user to run. Beside lines for ghost.toml, it is the other way. */
  command?: string;
}

export interface CompletedRun extends Partial<Probed> {
  status: 'ran';
  results: TestResult[];
  hits: Probed['hits'];
  leftOut?: LeftOut[];
  recordings?: Recordings;
  /** What code that is rewritten for the live comparison logged. */
  live?: LiveRecord[];
  pace?: Pace;
}

export type RunResult = CompletedRun | Broken;

/** What the probes saw during a run. */
export interface Probed {
  /** The branches that instrumented code took, by label. */
  hits: Map<string, Set<number>>;
  /** In a watched run, the first effect under each label. */
  effects: Map<string, string>;
  /** In a watched run, the looks under each label, and under `''` the effects too. */
  attempts: Map<string, Attempt[]>;
  /** In a watched run, what the project's code read unpinned under each label. Under `''` is what modules read on import. */
  reads: Map<string, Read[]>;
  /** A test asked for a time zone where only the run's `TZ` can give one. */
  zoneIsFixed: boolean;
}

/** Nothing could run. The message gives the cause and the remedy. */
export interface Broken {
  status: 'broken';
  code: 'broken-runner' | 'does-not-compile' | 'setup-failed' | 'service-failed' | 'service-missing';
  message: string;
  /** Where the compiler found fault. */
  frames?: Frame[];
}

export function formatFailure({ type, kind, message }: Failure): string {
  return type && kind !== 'assertion' && !message.startsWith(type)
    ? `${type}: ${message}`.replace(/: $/, '')
    : message;
}
