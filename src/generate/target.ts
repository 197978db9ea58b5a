import type { Instrumented } from '../languages/contract/probes.js';
import type { Site } from '../run/site.js';
import type { Worker } from '../run/worker-contract.js';

/** The source file that tests are being written for, ready to be called. */
export interface Target extends Site {
  text: string;
  instrumented: Instrumented;
  /** Runs the instrumented file. */
  worker: Worker;
}
