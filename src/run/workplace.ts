import type { Toolchain } from '../languages/contract/toolchain.js';
import type { Project } from '../project/project.js';
import type { Layer, Sandbox } from '../sandbox/contract.js';

/** Where and how project code runs: what `runTests` and `startWorker` both take. */
export interface Workplace {
  project: Project;
  sandbox: Sandbox;
  toolchain: Toolchain;
  layer?: Layer;
  background?: boolean;
  /** Aborting ends the processes, and the pending call rejects with the signal's reason. */
  signal?: AbortSignal;
}
