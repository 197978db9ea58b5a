// What Ghost asks of a test runner, each of which is a folder in runners/, and what it runs one with.

import type { FileModel } from './code-model.js';
import type { Project } from './project.js';
import type { Failure, RunResult, TestId } from './results.js';
import type {
  Box,
  Command,
  Layer,
  LineChannel,
  Sandbox,
  ScratchLog,
  ServiceAccess,
  ServiceProvider,
} from './sandbox.js';
import type { Placement } from './test-syntax.js';
import type { Evaluation } from './worker.js';

export interface Capabilities {
  /** It can run some tests of a file and leave the others alone. Without this, whole files run. */
  singleTests: boolean;
  /** It can tell which functions each test calls, and which files each test file loads and reads. */
  records: boolean;
  /** It can stay started between saves. */
  staysWarm: boolean;
}

export interface RunJob {
  /** Project paths. A file may exist only in the run environment's layer. */
  files: string[];
  /** Narrows the files that it mentions to these tests. The other files run whole. */
  only?: TestId[];
  /** Asks for `recordings`, from a runner that `records`. */
  record?: boolean;
  /**
   * The tests are the person's, or finished ones of Ghost's, and the code is a version that the person wrote: no trial,
   * probe or mutant. Only such a job reaches a port of the host that `ghost allow` has opened.
   */
  asWritten?: boolean;
  /** Hears, every few seconds, how many tests have ended. */
  onProgress?(tests: number): void;
  /** Further variables. A job that has any never runs in a warm process. */
  env?: Record<string, string> | ((box: Box) => Record<string, string>);
}

/** A test runner, as one package has set it up. */
export interface Runner {
  name: string;
  capabilities: Capabilities;
  /** Whether it takes this file for a file of tests, as opposed to support code. */
  collects(file: string): boolean;
  /** Its files of tests that are no source, such as a README with doctests. Any change in the package runs them. */
  unindexedTests?: string[];
  /** Whether its configuration asks for all tests to run when this file changes. */
  isTrigger?(file: string): boolean;
  /** A file that it does not collect has no results. */
  run(job: RunJob, runEnvironment: RunEnvironment): Promise<RunResult>;
  /** Starts the process that stays warm, and takes job after job. See runners/warm/warm-process.ts. */
  warmCommand?(box: Box, report: string): Command;
  /** Set if that process takes only one job. */
  singleUse?: SingleUse;
}

/** A warm process that ends with its first job, whereupon another is started ahead of the next. */
export interface SingleUse {
  /** If it reads nothing of the project until its job, files may come and go while it waits. */
  readsAhead: boolean;
}

/** One of the runners that packages of some kind can have. They are asked in order. */
export interface RunnerDefinition<Package> {
  detect(found: Package): Runner | undefined;
}

/** What one package runs on: its interpreter, test framework and configuration. */
export interface Toolchain {
  /** The nearest package's folder; empty for the project root. */
  packageDir: string;
  framework: string;
  runner: Runner;
  /** An absolute path. */
  interpreter: string;
  /** One line for `doctor` and `init`. */
  description: string;
  /** Something that the user should hear once, such as a runner that Ghost cannot drive. */
  notice?: string;
  /** The person's tests run through the package's test script: it builds first, or starts a runner that Ghost does not drive. */
  needsOwnScript?: boolean;
  /** What the sandbox must show outside the project: the interpreter, its libraries, Ghost's own. */
  readable: string[];
  /** It compiles, and keeps what it can in `Box.cache`. */
  builds?: boolean;
  /** The variable that changes hash order, where the language has one. */
  hashSeedVariable?: string;
  /** Test files run in one process, so each sees what the earlier ones left behind. */
  sharesProcess?: boolean;
  /** Its workers cannot stay warm. Whether its runner can is in `Capabilities`. */
  startsCold?: boolean;
  /** What any process needs in order to import the package's code. */
  environment(box: Box): Record<string, string>;
  /** The further variables that make a run one whose effects are watched. See `Probes`. */
  watchEnvironment?(box: Box): Record<string, string>;
  /** Starts the program behind a `Worker`. It resolves imports as the test file would. */
  workerCommand?(box: Box, placement: Placement, options?: { warm: boolean }): Command;
  /** The same program inside the package's own runner. Nothing where the runner has nothing to add. */
  workerInRunner?(placement: Placement): WorkerInRunner | undefined;
  /** The package's formatter and type checker. */
  houseStyle?(): Promise<HouseStyle>;
  /** `variant` names a further file for the same source; `testFile` is the user's own choice. Missing where Ghost writes no tests. */
  place?(source: FileModel, options?: { variant?: string; testFile?: string }): Placement;
  /**
   * Why the project's own test command would pass over a new file of tests, though `runner` runs it when it is named.
   * Without this, `Runner.collects` decides.
   */
  explainUncollected?(file: string): string | undefined;
  /** The cause and the remedy, if the failure comes from a dependency that is not installed or set up. */
  missingDependency?(failure: Failure, layer?: Layer): string | undefined;
  /** The same, where only the code's own words say so. */
  claimedDependency?(failure: Failure): string | undefined;
}

/**
 * A worker that is a long-lived test of the project's runner, and so has its transforms, set-up files and fixtures.
 * It starts slowly, so it takes over only where the bare worker falls short. See runners/worker/worker.ts.
 */
export interface WorkerInRunner {
  /** The test that takes the calls, which exists only in the sandbox. */
  layer: Layer;
  /** Starts the runner on that test, which speaks as any worker program does. See runners/worker/protocol.ts. */
  command(box: Box): Command;
  /** Whether a call may have failed so for lack of the runner's set-up. An import that fails always may. */
  mayMend(failure: Failure): boolean;
  /** Whether this cannot run anywhere else, as when it names a fixture. */
  isNeededFor?(evaluation: Evaluation): boolean;
  /** The project's fixtures stand around each call, so it gets the private services that a run of tests does. */
  usesServices?: boolean;
}

export interface Toolchains {
  /**
   * Throws a `GhostError` with the remedy when the interpreter or the runner is missing. Two test files of
   * one package can need different runners: run together only those that get the same object.
   */
  find(project: Project, file: string): Promise<Toolchain>;
  /** Forgets what was found, after a manifest, lock file or runner configuration changed. */
  reset(): void;
}

export interface TypeProblem {
  /** From 1. */
  line: number;
  message: string;
}

/**
 * What the project's own tools ask of a file, which need not exist on disk. The tools run in the sandbox,
 * and a project without them starts no process.
 */
export interface HouseStyle {
  /** The same text when the project has no formatter, ignores the path, or the formatter is missing or fails. */
  format(runEnvironment: RunEnvironment, path: string, text: string): Promise<string>;
  /** In this file only. None when the project would not check the path, or the checker is missing or fails. */
  typeErrors(runEnvironment: RunEnvironment, path: string, text: string): Promise<TypeProblem[]>;
}

/** What `runTests` and `startWorker` both take. */
export interface RunEnvironment {
  project: Project;
  sandbox: Sandbox;
  toolchain: Toolchain;
  layer?: Layer;
  background?: boolean;
  warmRunners?: WarmProcesses;
  services?: ServiceProvider;
  /** What this one run has of `services`. `runTests` and the worker set it, along with a `sandbox` that provides it. */
  access?: ServiceAccess;
  /** How long the slowest test of these files is known to take. It may take some times that, whatever the limit. */
  findSlowestMs?(testFiles: string[]): number;
  /** Settles once nothing more urgent needs Ghost's own thread. */
  giveWay?(): Promise<void>;
  /** Aborting ends the processes, and the pending call rejects with the signal's reason. */
  signal?: AbortSignal;
}

export function withAccess(
  runEnvironment: RunEnvironment,
  access: ServiceAccess | undefined,
): RunEnvironment {
  return access ? { ...runEnvironment, access, sandbox: access.sandbox() } : runEnvironment;
}

/** The processes that a daemon keeps started between saves. */
export interface WarmProcesses {
  /** Whether one that runs this program is free. */
  has(program: WarmProgram): boolean;
  /**
   * Begins a job in one of them. Nothing if none can be trusted with it, and then the caller starts a process.
   * `queues`: waits for one that is at work, which only a job that needs no second one may do.
   */
  lend(
    runEnvironment: RunEnvironment,
    program: WarmProgram,
    describeJob: (box: Box) => object,
    options: { queues: boolean },
  ): Promise<WarmLease | undefined>;
}

/** A test runner or a worker that can stay for many jobs. */
export interface WarmProgram {
  toolchain: Toolchain;
  /** Of one toolchain's programs, those with the same name can stand in for each other. */
  name: string;
  /** How many processes to keep. */
  count: number;
  isWorker?: boolean;
  singleUse?: SingleUse;
  command(box: Box, report: string): Command;
}

/** A warm process, for the length of one job. */
export interface WarmLease {
  box: Box;
  channel: LineChannel;
  report: ScratchLog;
  /** Waits for the job's end, and gives its exit code; nothing if the process died instead. */
  finish(): Promise<number | undefined>;
  /** Hands it back, after `finish`, once its report has been read. */
  release(): Promise<void>;
}
