/** What RSpec and minitest each tell the toolchain that they share. */
export interface RubyRunner {
  name: 'rspec' | 'minitest';
  /** Its part in the sandbox, under src/. */
  program: string;
  /** Nothing if the tests in this folder of the package at `base` are another runner's. */
  detect(base: string, folder: string): TestTask | undefined;
}

/** How the project's own command finds and loads the tests. Paths are relative to the package. */
export interface TestTask {
  collects(path: string): boolean;
  /** The globs that the project spells out, which a new file of tests must match. */
  patterns: string[];
  /** Further folders for the load path. */
  libs: string[];
  /** What is loaded before the tests. */
  requires: string[];
}
