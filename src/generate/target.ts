import type { CodeIndex } from '../analyse/code-index.js';
import type { FileModel } from '../graph/model.js';
import type { Language } from '../languages/contract/language.js';
import type { Instrumented } from '../languages/contract/probes.js';
import type { TestSyntax } from '../languages/contract/test-syntax.js';
import type { Placement } from '../languages/contract/toolchain.js';
import type { Worker } from '../run/worker-contract.js';

/** The source file that tests are being written for, ready to be called. */
export interface Target {
  index: CodeIndex;
  source: FileModel;
  text: string;
  language: Language;
  syntax: TestSyntax;
  placement: Placement;
  instrumented: Instrumented;
  /** Runs the instrumented file. */
  worker: Worker;
}
