// What a runner of TypeScript and JavaScript tests tells the code that all of them share.

import type { Project } from '../../contracts/project.js';
import type { Toolchain } from '../../contracts/runner.js';
import type { Dialect } from '../../contracts/test-syntax.js';
import type { PackageManifest } from '../../languages/javascript/manifest.js';
import type { Arguments } from './flags.js';
import type { Matcher } from './globs.js';
import type { TypeScriptSettings } from './tsconfig.js';

export interface NodeRunner {
  /** As `[tests] framework` names it. */
  name: string;
  /** The npm package that brings it, unless it is part of a runtime. */
  packageName?: string;
  /** What a test imports to get its functions. */
  importedAs?: string;
  /** Text that gives one of its tests away with no import. */
  usedAs?: RegExp;
  /** The runners whose imports it understands too. */
  borrows?: string[];
  /** A test that imports it runs on it, even in a package that has another runner. */
  claimsImporters?: boolean;
  /** The names of its configuration files, without their extension. */
  configNames: string[];
  /** The flags that name another. */
  configFlags: string[];
  /**
   * How a test's imports are loaded: by Vite, through a transform to CommonJS, by Node as it is, or by a
   * runtime of its own.
   */
  loading: 'bundled' | 'transformed' | 'native' | 'runtime';
  /** Its tests compare by `node:assert/strict`, and get none of a bundler's aliases and assets. So does the worker. */
  isStrict?: boolean;
  /** A workspace's test script says how a member's tests run, though the member has a configuration of its own. */
  prefersScript?: boolean;
  /** An import must spell the file's real extension. */
  needsExactImports?: boolean;
  /** Its own arguments, if this command of a script starts it. `through` is what stands in for its program. */
  matchCommand(program: string, args: string[]): { args: string[]; through?: string } | undefined;
  /** Whether the package's own files choose it. `configFile` is the one that its `configNames` found. */
  detect(root: string, manifest: PackageManifest, configFile: string | undefined): boolean;
  /** Weaker signs, such as a lock file, which count only where nothing names a runner. */
  isHinted?(root: string, manifest: PackageManifest): boolean;
  /** For a runtime: matches how Node, and the compilers under its runners, say that they lack what it has. */
  missedOnNode?: RegExp;
  /** The cause and the remedy, if an error's message comes of its own set-up. `dir` is the package's folder. */
  explainError?(dir: string, message: string): string | undefined;
  /** Where and how a dependency is added, if not to package.json by its bare name. */
  describeDependency?(name: string): { manifest: string; specifier: string };
  /** False if this package runs it in a way that Ghost cannot follow. It then counts as a foreign runner. */
  canDrive?(root: string, manifest: PackageManifest): boolean;
  /** Where its own options decide how imports are loaded. */
  readLoading?(
    root: string,
    setup: Pick<RunnerSetup, 'home' | 'invocations'>,
  ): Pick<RunnerSetup, 'loading' | 'hasLoader'>;
  /** Where its options and the package's other tools decide how a test is written. */
  readDialect?(found: NodePackage): Pick<Dialect, 'testFunction' | 'assertionLibrary' | 'mockLibrary'>;
  /**
   * For a runner that applies its own configuration even to a file that is named to it: the filters among the arguments
   * of a test script, which Ghost does not pass on. Each matches paths from the folder that the runner starts in.
   */
  readFilters?(args: Arguments): Matcher[];
  readCollection(root: string, setup: RunnerSetup): Collection;
  open(found: NodePackage): OpenedRunner;
}

/** The parts of a toolchain that depend on the runner. `readable` is beside the installed packages. */
export type OpenedRunner = Pick<
  Toolchain,
  | 'runner'
  | 'interpreter'
  | 'description'
  | 'environment'
  | 'readable'
  | 'startsCold'
  | 'sharesProcess'
  | 'houseStyle'
  | 'workerInRunner'
>;

/** All that is known of one npm package. Folders and files are project paths. */
export interface NodePackage {
  project: Project;
  dir: string;
  manifests: PackageManifest[];
  /** All that Ghost drives. */
  runners: NodeRunner[];
  setup: RunnerSetup;
  collection: Collection;
  /** The folders that the test script narrows the run to, if it does. */
  narrowedTo: string[];
  /** Whether the filters of the test script let this file through. */
  passesFilters: Matcher;
  /** Whether the project's own command, which Ghost cannot drive, would take this file for one of its tests. */
  isTakenByForeign: Matcher;
  tests: ExistingTest[];
  typescript?: TypeScriptSettings;
}

/** Which runner a package has, and how its test command starts it. */
export interface RunnerSetup {
  runner: NodeRunner;
  /** The runner's name. */
  framework: string;
  /** The folder that it starts in: the package's, or that of the workspace whose script or configuration it is. */
  home: string;
  invocation?: Invocation;
  /** That one, and the later ones of the same script. */
  invocations: Invocation[];
  args: Arguments;
  loading: NodeRunner['loading'];
  /** The test command brings something that compiles code as Node loads it. */
  hasLoader: boolean;
  configFile?: string;
  /** The installed package that runs; none for node:test, Bun and Deno. */
  installed?: string;
  /** It is Ghost's vitest, since the project has none. */
  lent: boolean;
  /** What the project's own test command runs, if Ghost cannot drive that. */
  foreign?: string;
}

/** A command in the test script that starts a test runner. */
export interface Invocation {
  /** The name of a `NodeRunner`, or of one that Ghost cannot drive. */
  runner: string;
  /** What stands in for the runner's own program: `react-scripts`, `tsx`. */
  through?: string;
  args: string[];
  /** Given to `node` ahead of the runner's program. */
  nodeArgs: string[];
  env: Record<string, string>;
  /** The words ahead of the runner's program, such as `nyc --all`. */
  wrapper: string[];
  /** The arguments that the shell would expand. */
  unquotedGlobs: string[];
  /** The script that a person starts to get here. */
  script: string;
}

/** What the project's own test command collects, as far as that can be read without running anything. */
export interface Collection {
  matches: Matcher;
  /** Matching files that are still no place for a test of Ghost's. */
  avoids?: Matcher;
  /** The folders that the configuration names, as project paths. */
  folders: string[];
  globs: string[];
}

export interface ExistingTest {
  file: string;
  ghost: boolean;
  /** The runner that it imports. */
  runner?: string;
  specifiers: string[];
}
