// What Ghost tells the programs in sandboxed/, as the first line of their input, and what they answer on descriptor 3.

/** A program and its arguments. */
export interface InitStep {
  argv: string[];
  input?: string;
}

export interface Server {
  /** For messages, such as `PostgreSQL`. */
  title: string;
  port: number;
  /** Run once, in its empty data folder. */
  init: InitStep[];
  argv: string[];
  /** Only for a server that Ghost knows. It starts in its data folder, and any other in the project. */
  known?: {
    /** What it prints once it takes requests, which may be later than its port opens. */
    readyText: string;
    /** On this it writes all its data to disk, and ends. */
    stopSignal: NodeJS.Signals;
  };
}

/** For `supervise.mjs`. A template is a folder that holds a data folder for each server. */
export interface SuperviseJob {
  servers: Server[];
  /** The template to start from. Without one, it only runs `init` and saves the result. */
  from?: string;
  /** Where `save` puts a template. */
  saveTo?: string;
  /** Where the data folders are while the servers run. By default, the temporary folder. */
  data?: string;
  /** Where to put a Unix socket for each port. */
  sockets?: string;
  observes: boolean;
  startLimitMs: number;
}

/** `ask` is answered with `used`. After `save`, or the end of its input, the servers stop and it ends. */
export type SuperviseRequest = 'ask' | 'save';

/** For `run-setup.mjs`. */
export interface SetupJob {
  command: string;
  /** Where it copies the files that the command made or changed. */
  madeFolder: string;
  /** False where the command may read the real project, by its path, and not the box's copy. */
  seesReads: boolean;
}

/** Project paths: the files that were read, and the folders that were listed. */
export interface Reads {
  files: string[];
  folders: string[];
}

export type ServiceReply =
  { type: 'ready' } | { type: 'used'; ports: number[] } | ({ type: 'reads' } & Reads);
