// What a runner saw the tests of one file do. The test map is built from it.

/** A part of a run, and the tests on whose behalf it ran. */
export interface Stretch {
  /** Each is the titles of a test, or of a suite, which stands for all its tests. No titles stand for the whole file. */
  scopes: string[][];
  /** The functions that were called, by source file. A name is the runtime's: `Cart.add`, or only `add`. */
  functions: Record<string, string[]>;
  /** Code ran where it could not be seen, as in another process. */
  isOpaque?: boolean;
}

export interface Recording {
  /** The project's files that were loaded as code, each with the functions whose calls would have been seen. */
  modules: Record<string, string[]>;
  /** Other test files ran in the same process, and `modules` has theirs too. */
  sharesModules: boolean;
  /** The project's files that were opened. */
  reads: string[];
  stretches: Stretch[];
}

/** By test file. One that was not watched to its end is missing. */
export type Recordings = Map<string, Recording>;
