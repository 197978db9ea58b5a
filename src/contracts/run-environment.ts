// Where and how project code runs.
import type { Project } from './project.js';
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
import type { Toolchain } from './toolchain.js';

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
