// What one package runs on, and where its tests go.

import type { Import } from './cases.js';
import type { FileModel } from './code-model.js';
import type { Habits } from './conventions.js';
import type { Project } from './project.js';
import type { Failure } from './results.js';
import type { RunEnvironment } from './run-environment.js';
import type { Runner } from './runner.js';
import type { Box, Command, Layer } from './sandbox.js';
import type { TestCode } from './test-syntax.js';

/** How a test file is written. */
export interface Dialect {
  /** As `[tests] framework` names it. */
  framework: string;
  modules?: 'esm' | 'commonjs';
  /** With its dot. */
  extension: string;
  /**
   * A folder, relative to the test file's own folder and with `/`, that the test file puts on the import
   * path before its imports. Set only where the project's own test command would not find the source.
   */
  importRoot?: string;
  /** The function that declares a test, where the runner's options decide that: `it` or `test`. */
  testFunction?: string;
  /** A library of assertions that the package has beside its runner. */
  assertionLibrary?: string;
  /** The class that holds the tests extends this, in place of the framework's own. */
  testCase?: Import;
  /** The test file, where a class in it must bear its name. */
  file?: string;
  /** The package or namespace that it declares. */
  scope?: string;
  /** A line that must stand above all code, as a build constraint does. */
  preamble?: string;
  /** What every test file of the package imports. */
  imports?: Import[];
  /** What a test can import from the package, where a model may not know the path. Of equal names the first is meant. */
  offered?: Import[];
  /** The names that other files declare in its scope. */
  taken?: string[];
  /** Only for writing: no reader depends on them. */
  habits?: Habits;
}

/** Where Ghost's tests for one source file go, and how they reach it. */
export interface Placement {
  testFile: string;
  /** The module that the test file imports to reach the source file. */
  module: string;
  /** Where other files decide what a test can reach: by symbol, the imports that do, or why none does. */
  ways?: Record<string, Import[] | string>;
  dialect: Dialect;
  /** By symbol, for `TestSyntax.example`, where it takes the rest of the file to write one. */
  examples?: Record<string, TestCode>;
}

/** What one package runs on: its interpreter, test framework and configuration. */
export interface Toolchain {
  /** The nearest package's folder; empty for the project root. */
  packageDir: string;
  framework: string;
  runner: Runner;
  /** An absolute path. */
  interpreter: string;
  /** One line for `doctor` and `init`. */
  description: string;
  /** Something that the user should hear once, such as a runner that Ghost cannot drive. */
  notice?: string;
  /** The person's tests run through the package's test script: it builds first, or starts a runner that Ghost does not drive. */
  needsOwnScript?: boolean;
  /** What the sandbox must show outside the project: the interpreter, its libraries, Ghost's own. */
  readable: string[];
  /** It compiles, and keeps what it can in `Box.cache`. */
  builds?: boolean;
  /** The variable that changes hash order, where the language has one. */
  hashSeedVariable?: string;
  /** Test files run in one process, so each sees what the earlier ones left behind. */
  sharesProcess?: boolean;
  /** Its workers cannot stay warm. Whether its runner can is in `Capabilities`. */
  startsCold?: boolean;
  /** What any process needs in order to import the package's code. */
  environment(box: Box): Record<string, string>;
  /** The further variables that make a run one whose effects are watched. See `Probes`. */
  watchEnvironment?(box: Box): Record<string, string>;
  /** Starts the program behind a `Worker`. It resolves imports as the test file would. */
  workerCommand?(box: Box, placement: Placement, options?: { warm: boolean }): Command;
  /** The package's formatter and type checker. */
  houseStyle?(): Promise<HouseStyle>;
  /** `variant` names a further file for the same source; `testFile` is the user's own choice. Missing where Ghost writes no tests. */
  place?(source: FileModel, options?: { variant?: string; testFile?: string }): Placement;
  /** The cause and the remedy, if the failure comes from a dependency that is not installed or set up. */
  missingDependency?(failure: Failure, layer?: Layer): string | undefined;
  /** The same, where only the code's own words say so. */
  claimedDependency?(failure: Failure): string | undefined;
}

export interface Toolchains {
  /**
   * Throws a `GhostError` with the remedy when the interpreter or the runner is missing. Two test files of
   * one package can need different runners: run together only those that get the same object.
   */
  find(project: Project, file: string): Promise<Toolchain>;
  /** Forgets what was found, after a manifest, lock file or runner configuration changed. */
  reset(): void;
}

export interface TypeProblem {
  /** From 1. */
  line: number;
  message: string;
}

/**
 * What the project's own tools ask of a file, which need not exist on disk. The tools run in the sandbox,
 * and a project without them starts no process.
 */
export interface HouseStyle {
  /** The same text when the project has no formatter, ignores the path, or the formatter is missing or fails. */
  format(runEnvironment: RunEnvironment, path: string, text: string): Promise<string>;
  /** In this file only. None when the project would not check the path, or the checker is missing or fails. */
  typeErrors(runEnvironment: RunEnvironment, path: string, text: string): Promise<TypeProblem[]>;
}
