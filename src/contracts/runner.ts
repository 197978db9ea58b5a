// What Ghost asks of a test runner, each of which is a folder in runners/, and what it runs one with.
import type { Frame, LeftOut, TestId, TestResult } from './results.js';
import type { RunEnvironment } from './run-environment.js';
import type { Box, Command } from './sandbox.js';

export interface Capabilities {
  /** It can run some tests of a file and leave the others alone. Without this, whole files run. */
  singleTests: boolean;
  /** While warm, it can tell which functions a test file leaves uncalled. */
  records: boolean;
  /** It can stay started between saves. */
  staysWarm: boolean;
}

export interface RunJob {
  /** Project paths. A file may exist only in the run environment's layer. */
  files: string[];
  /** Narrows the files that it mentions to these tests. The other files run whole. */
  only?: TestId[];
  /** Asks, for these of the test files, which functions of these sources they leave uncalled. */
  record?: { tests: string[]; sources: string[] };
  /**
   * The tests are the person's, or finished ones of Ghost's, and the code is a version that the person wrote: no trial,
   * probe or mutant. Only such a job reaches a port of the host that `ghost allow` has opened.
   */
  asWritten?: boolean;
  /** Further variables. A job that has any never runs in a warm process. */
  env?: Record<string, string> | ((box: Box) => Record<string, string>);
}

export interface CompletedRun extends Partial<Probed> {
  status: 'ran';
  results: TestResult[];
  hits: Probed['hits'];
  leftOut?: LeftOut[];
  uncalled?: Uncalled;
}

export type RunResult = CompletedRun | Broken;

/** A test runner, as one package has set it up. */
export interface Runner {
  name: string;
  capabilities: Capabilities;
  /** Whether it takes this file for a file of tests, as opposed to support code. */
  collects(file: string): boolean;
  /** Its files of tests that are no source, such as a README with doctests. Any change in the package runs them. */
  unindexedTests?: string[];
  /** A file that it does not collect has no results. */
  run(job: RunJob, runEnvironment: RunEnvironment): Promise<RunResult>;
  /** Starts the process that stays warm, and takes job after job. See runners/warm/warm-process.ts. */
  warmCommand?(box: Box, report: string): Command;
}

/** One of the runners that packages of some kind can have. They are asked in order. */
export interface RunnerDefinition<Package> {
  detect(found: Package): Runner | undefined;
}

/** What the probes saw during a run. */
export interface Probed {
  /** The branches that instrumented code took, by label. */
  hits: Map<string, Set<number>>;
  /** In a watched run, the first effect under each label. */
  effects: Map<string, string>;
  /** A test asked for a time zone where only the run's `TZ` can give one. */
  zoneIsFixed: boolean;
}

/** By test file, then by source file: the names of the functions there that the test file did not call. */
export type Uncalled = Map<string, Map<string, string[]>>;

/** Nothing could run. The message gives the cause and the remedy. */
export interface Broken {
  status: 'broken';
  code: 'broken-runner' | 'does-not-compile' | 'setup-failed' | 'service-failed' | 'service-missing';
  message: string;
  /** Where the compiler found fault. */
  frames?: Frame[];
}
