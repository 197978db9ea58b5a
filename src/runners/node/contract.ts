/** What a runner of TypeScript and JavaScript tests tells the code that all of them share. */
import type { Dialect, Toolchain } from '../../contracts/toolchain.js';
import type { Manifest } from '../../languages/javascript/manifest.js';
import type { Collection } from './collection.js';
import type { NodePackage } from './package.js';
import type { RunnerSetup } from './setup.js';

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
  detect(root: string, manifest: Manifest, configFile: string | undefined): boolean;
  /** Weaker signs, such as a lock file, which count only where nothing names a runner. */
  isHinted?(root: string, manifest: Manifest): boolean;
  /** For a runtime: matches how Node, and the compilers under its runners, say that they lack what it has. */
  missedOnNode?: RegExp;
  /** The cause and the remedy, if an error's message comes of its own set-up. `dir` is the package's folder. */
  explainError?(dir: string, message: string): string | undefined;
  /** Where and how a dependency is added, if not to package.json by its bare name. */
  describeDependency?(name: string): { manifest: string; specifier: string };
  /** False if this package runs it in a way that Ghost cannot follow. It then counts as a foreign runner. */
  canDrive?(root: string, manifest: Manifest): boolean;
  /** Where its own options decide how imports are loaded. */
  readLoading?(
    root: string,
    setup: Pick<RunnerSetup, 'home' | 'invocations'>,
  ): Pick<RunnerSetup, 'loading' | 'hasLoader'>;
  /** Where its options and the package's other tools decide how a test is written. */
  readDialect?(found: NodePackage): Pick<Dialect, 'testFunction' | 'assertionLibrary'>;
  readCollection(root: string, setup: RunnerSetup): Omit<Collection, 'narrowedTo'>;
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
>;
