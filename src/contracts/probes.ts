// Instrumented code: probes that record its branches, and mutants that a test can switch on.
import type { CodeSymbol } from './code-model.js';

/** A way through a symbol's code. Ids are unique in a file. */
export interface Branch {
  id: number;
  symbol: string;
  line: number;
  /** Only the symbol's own function has an `entry`: a nested one is a `block`, and a class has none. */
  kind: 'entry' | 'true' | 'false' | 'block';
  /** The condition, or the head of the block (`case 'a'`, `except KeyError`, `for item in items`). */
  text: string;
}

export interface Mutant {
  id: number;
  symbol: string;
  line: number;
  original: string;
  replacement: string;
}

/** One comparison operator in the code. A worker can say what its operands were. */
export interface Comparison {
  id: number;
  symbol: string;
  line: number;
}

/** A file that behaves as its source does, records its branches, and holds every mutant, switched off. */
export interface Instrumented {
  text: string;
  branches: Branch[];
  comparisons: Comparison[];
  mutants: Mutant[];
}

/** For a run that covers many files: no mutants, and branch ids that go on from the last file's. */
export interface CoverageOnly {
  firstBranch: number;
}

/** The conditions under which one test of a trial runs. They hold until the next `enter`. */
export interface Conditions {
  /** Branches are recorded under this label. */
  label: string;
  mutant?: number;
  clockShiftMs?: number;
  /** Has no effect in a worker thread, as under vitest's `threads` pool: there the log gets `{"zoneIsFixed":true}`. */
  timeZone?: string;
}

/**
 * Under a test runner, instrumented code appends `{"label","branch"}` lines, once a pair, to the file
 * named by `GHOST_PROBE_LOG` (label `""` before any `enter`), and `GHOST_MUTANT` switches one mutant on
 * for the whole run. A loop that a mutant makes endless throws.
 *
 * An effect is an attempt, even a failed one, to change a file outside the temporary folder, to start or signal
 * a process, or to reach anything on the network but the process's own loopback listeners. A watched run logs
 * each test's first as `{"label","effect"}`, in words such as "it deletes a, outside the temporary folder".
 * It logs each `Read` as `{"label","read"}`, with the label `""` if a module makes it on import.
 */
export interface Probes {
  /**
   * Only `symbols`, with the functions nested in them, are touched. Every line keeps its number where it can.
   * The lines of `spared` get nothing that a compiler could refuse.
   */
  instrument(
    path: string,
    text: string,
    symbols: CodeSymbol[],
    coverage?: CoverageOnly,
    spared?: number[],
  ): Instrumented;
  /** A statement for the top of a test. It works whether or not any code is instrumented. */
  enter(conditions: Conditions): string;
  /** A statement for a last test in the file: it brings on what the others left for later, and ends their watch. */
  leave?(): string;
}
