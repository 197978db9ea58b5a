import type { Toolchain } from '../languages/contract/toolchain.js';
import type { Project } from '../project/project.js';
import type { Layer, Sandbox } from '../sandbox/contract.js';
import type { Access } from '../services/access.js';
import type { Services } from '../services/services.js';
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
  services?: Services;
  /** What this one run has of `services`. `runTests` and the worker set it, along with a `sandbox` that provides it. */
  access?: Access;
  /** Settles once nothing more urgent needs Ghost's own thread. */
  giveWay?(): Promise<void>;
  /** Aborting ends the processes, and the pending call rejects with the signal's reason. */
  signal?: AbortSignal;
}

export function withAccess(workplace: Workplace, access: Access | undefined): Workplace {
  return access ? { ...workplace, access, sandbox: access.sandbox() } : workplace;
}
