import type { Readable, Writable } from 'node:stream';
import type { EnvView } from './view/env-view.js';

/** Files, by project path, that a box sees in place of the project's or beside them. */
export type Layer = ReadonlyMap<string, string | Buffer>;

export interface BoxRequest {
  root: string;
  layer?: Layer;
  /** Absolute paths outside the project to show read-only, even under a hidden home. Links are followed. */
  readable: string[];
  /** A folder that its processes may write, and that outlives them. */
  cache?: string;
}

export interface Command {
  file: string;
  args: string[];
  /** Absolute, under `box.root`. */
  cwd: string;
  /** Added to the scrubbed environment. */
  env: Record<string, string>;
}

export interface Limits {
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
  stop(): void;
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
  start(command: Command, limits: Limits): Running;
  close(): Promise<void>;
}

export interface Sandbox {
  name: 'bubblewrap' | 'unshare' | 'sandbox-exec' | 'none';
  open(request: BoxRequest): Promise<Box>;
}
