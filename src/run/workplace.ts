import type { Toolchain } from '../languages/contract/toolchain.js';
import type { Project } from '../project/project.js';
import type { Layer, Sandbox } from '../sandbox/contract.js';
import type { Residents } from './resident/residents.js';

/** Where and how project code runs: what `runTests` and `startWorker` both take. */
export interface Workplace {
  project: Project;
  sandbox: Sandbox;
  toolchain: Toolchain;
  layer?: Layer;
  background?: boolean;
  /** Warm processes to use where they can serve. */
  residents?: Residents;
  /** Settles once nothing more urgent needs Ghost's own thread. */
  giveWay?(): Promise<void>;
  /** Aborting ends the processes, and the pending call rejects with the signal's reason. */
  signal?: AbortSignal;
}
