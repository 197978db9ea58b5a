import type { WarmRunners } from '../runners/warm/residents.js';
import type { Access } from '../services/access.js';
import type { Services } from '../services/services.js';
import type { Project } from './project.js';
import type { Layer, Sandbox } from './sandbox.js';
import type { Toolchain } from './toolchain.js';

/** Where and how project code runs: what `runTests` and `startWorker` both take. */
export interface RunEnvironment {
  project: Project;
  sandbox: Sandbox;
  toolchain: Toolchain;
  layer?: Layer;
  background?: boolean;
  /** Warm processes to use where they can serve. */
  warmRunners?: WarmRunners;
  services?: Services;
  /** What this one run has of `services`. `runTests` and the worker set it, along with a `sandbox` that provides it. */
  access?: Access;
  /** Settles once nothing more urgent needs Ghost's own thread. */
  giveWay?(): Promise<void>;
  /** Aborting ends the processes, and the pending call rejects with the signal's reason. */
  signal?: AbortSignal;
}

export function withAccess(runEnvironment: RunEnvironment, access: Access | undefined): RunEnvironment {
  return access ? { ...runEnvironment, access, sandbox: access.sandbox() } : runEnvironment;
}
