// .ghost/coverage/: the last runs that measured branches, and the history.

import { statePath } from '../project/ghost-files.js';
import { Records } from './records.js';

/** What one run covered. */
export interface CoverageRun {
  stamp: string;
  /** The ids of the branches that were taken, for each file that was measured. */
  taken: Record<string, number[]>;
  passed: number;
  /** Each as its file and name. */
  failing: string[];
}

/** `run` is of the whole suite, and `part` of the tests that reach some files. */
export type RunExtent = 'run' | 'part';

/** The last one of each `RunExtent` is kept. */
export const coverageRuns = new Records<CoverageRun>(
  'coverage',
  ({ stamp, taken, failing }) =>
    typeof stamp === 'string' &&
    Array.isArray(failing) &&
    Object.values(taken ?? { 0: 0 }).every(Array.isArray),
);

export const historyPath = (root: string): string => statePath(root, 'coverage', 'history.jsonl');
