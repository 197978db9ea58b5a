// The sandbox in which all project code runs, and the private services that it can be given.
import type { Readable, Writable } from 'node:stream';

/** Files, by project path, that a box sees in place of the project's or beside them. */
export type Layer = ReadonlyMap<string, string | Buffer>;

/** As a file's content in a layer, this very buffer takes the file away. */
export const absent: Buffer = Buffer.of();

export interface BoxRequest {
  root: string;
  layer?: Layer;
  /** Absolute paths outside the project to show read-only, even under a hidden home. Links are followed. */
  readable: string[];
  /** A folder that its processes may write, and that outlives them. */
  cache?: string;
  /** What an earlier command made. `layer` lies over it. */
  made?: Made;
  /** Every process gets these, in place of any of the same name. */
  variables?: Record<string, string>;
  loopback?: Loopback;
  /** For servers, which refuse to run as root. Where the back end can, the processes run as `nobody`. */
  forServers?: boolean;
}

/** By project path. */
export interface Made {
  files: Layer;
  executables: string[];
  emptyFolders: string[];
}

/** The loopback ports that lead out of a box. */
export interface Loopback {
  ports: number[];
  /** Host names that stand for the loopback, such as `db`. Only where a box has a loopback of its own. */
  names: string[];
  /**
   * Awaited before each process starts; the function that it gives is awaited after its end. Where the process has
   * a loopback of its own, port 5432 leads to whatever Unix socket is at `<folder>/5432` at that moment.
   */
  connect(folder: string): Promise<() => Promise<void>>;
}

export interface Command {
  file: string;
  args: string[];
  /** Absolute, under `box.root`. */
  cwd: string;
  /** Added to the scrubbed environment. */
  env: Record<string, string>;
}

export interface ProcessLimits {
  timeMs: number;
  /** Lowers the priority, so that the check lane and the editor come first. */
  background?: boolean;
  /** While this holds, the process only waits for work, and its use of memory and disk is looked at less often. */
  rests?(): boolean;
  signal?: AbortSignal;
}

export type Exit = { /** The end of what it printed. */ output: string } & (
  | { status: 'exited'; code: number }
  | { status: 'timed-out' | 'out-of-memory' | 'too-much-output' | 'stopped' }
);

export interface Running {
  /** A private line to the process: it reads standard input and writes to descriptor 3. */
  input: Writable;
  replies: Readable;
  /** Never rejects. Settles once the whole process tree has ended. */
  exit: Promise<Exit>;
  /** How many processes its tree has now. */
  size(): Promise<number>;
  /** Gives a function that says how much of the time since its last call the tree did not spend waiting for a processor. */
  measureTimeHad(): (passedMs: number) => Promise<number>;
  stop(): void;
}

/** Speaks to a running process, one JSON object a line each way. */
export interface LineChannel {
  readonly running: Running;
  ended: boolean;
  send(message: object): void;
  /** Nothing once the process has ended. Project code can write here too, so what `read` refuses is passed over. */
  next<T>(read: (message: unknown) => T | undefined): Promise<T | undefined>;
}

/** A file in `Box.scratch` to which processes append one JSON object a line. */
export interface ScratchLog {
  path: string;
  size(): Promise<number>;
  read(): Promise<unknown[]>;
  /** The whole lines after this byte, and where they end. */
  readFrom(start: number): Promise<{ values: unknown[]; end: number }>;
  clear(): Promise<void>;
  close(): Promise<void>;
}

/** One throwaway view of the project. */
export interface Box {
  /** Where its processes see the project: the real root, unless the back end works on a copy. */
  root: string;
  /** A folder that Ghost and the processes both see at this path, for reports. */
  scratch: string;
  /** Where its processes see the request's `cache`. */
  cache?: string;
  env: EnvView;
  /** An edit in place shows at once. A file that came, went or was replaced after a process looked for it may not. */
  showsEdits: boolean;
  /** A process's writes have a file system to themselves, so `statfs` tells it whether there were any. */
  countsWrites: boolean;
  /** Whether it has something else at this project path than the project has, as for a secret. */
  replaces(path: string): boolean;
  /** Each process starts from the project and the layer; do not count on seeing another's writes. */
  start(command: Command, limits: ProcessLimits): Running;
  close(): Promise<void>;
}

export interface Sandbox {
  name: 'bubblewrap' | 'unshare' | 'sandbox-exec' | 'none';
  open(request: BoxRequest): Promise<Box>;
}

export interface EnvFile {
  /** Relative to the root. One above it starts with `../`. */
  path: string;
  /** `hidden`: it lies outside the project's repository, and is empty or absent. */
  access: 'tracked' | 'allowed' | 'stand-in' | 'hidden';
  /** As tests see it. */
  text: string;
  /** The variables for which they do not see the real value. */
  withheld: string[];
}

export interface EnvView {
  files: EnvFile[];
  /** Hides the real secrets that the box's processes can read. */
  mask(text: string): string;
  /** An env file was edited, tracked, allowed or withdrawn since the box was opened. */
  isOutdated(): boolean;
}

/** Gives runs what lies beyond their box: private services, what `setup` made, and allowed ports of the host. */
export interface ServiceProvider {
  /**
   * Runs `work`, which must not call this again, with all that a run of tests needs. Throws a `GhostError` if that
   * could not be had or did not last, whatever `work` gave.
   */
  run<Result>(
    request: ServiceRequest,
    work: (access: ServiceAccess | undefined, signal: AbortSignal | undefined) => Promise<Result>,
  ): Promise<Result>;
  /** Runs `setup` if it is due. Nothing for a run that needs nothing beyond its box. */
  prepare(request: ServiceRequest): Promise<ServiceAccess | undefined>;
}

export interface ServiceRequest {
  /** See `RunJob.asWritten`. Only such a run reaches the host, and has `setup` run on its own version of the code. */
  asWritten?: boolean;
  /**
   * A worker calls code with no fixture around it, and its calls become tests. One that used a database would write to
   * the real one under the user's own test command, so a worker gets the variables and `setup`'s files, but no server.
   */
  isWorker?: boolean;
  layer?: Layer;
  signal?: AbortSignal;
}

/** What one run may reach. */
export interface ServiceAccess {
  /** A process that was started for another with the same key can serve this run, once it is connected. */
  readonly key: string;
  /** Why, if tests failed, the code is not to blame. */
  readonly excuse?: Error;
  /** The sandbox, with all this in each box. By default each process has fresh services for as long as it lives. */
  sandbox(connect?: Loopback['connect']): Sandbox;
  connect: Loopback['connect'];
}
