// What a language offers. Each has a folder in languages/, and a place in languages/registry.ts.
import type { Analysis, CreateResolver } from './analysis.js';
import type { FileModel, TextRange } from './code-model.js';
import type { ConventionSyntax } from './conventions.js';
import type { ExampleSyntax } from './examples.js';
import type { LiveSyntax } from './live.js';
import type { StateSyntax } from './module-state.js';
import type { Probes } from './probes.js';
import type { ScenarioSyntax } from './scenarios.js';
import type { ScriptSyntax } from './test-scripts.js';
import type { TestSyntax } from './test-syntax.js';
import type { Ui } from './ui.js';
import type { Values } from './values.js';
import type { Web } from './web.js';

/** Where a file's comments and docs are, in order. */
export type FindComments = (path: string, text: string) => TextRange[];

/** A language that Ghost reads, for `graph`, `scan` and `context`. Each part loads when it is first needed. */
export interface ReadLanguage {
  id: string;
  /** For messages. */
  title: string;
  /** What `[project] language` may call it, in lower case. */
  names: string[];
  /** The names of the files that make a folder one of its packages. */
  manifests?: string[];
  /** In lower case, with the dot. */
  extensions: string[];
  /** Its files that are no one's source: dependencies, build output, a tool's own scripts. */
  ignores?: RegExp;
  /** Its build names the encoding of its files, so one that is not UTF-8 runs as it is saved. */
  buildNamesEncoding?: boolean;
  /** Whether a file's imports or place hint at a web framework. */
  mayServe?(file: Pick<FileModel, 'path' | 'imports'>): boolean;
  /** See `FileModel.loadsByName`. In doubt, true: more tests then run. */
  loadsByName?(text: string, isTest: boolean): boolean;
  analysis(): Promise<Analysis>;
  /** Apart from the analysis, since a restart needs no parser. */
  resolver(): Promise<CreateResolver>;
  comments(): Promise<FindComments>;
  probes(): Promise<Pick<Probes, 'instrument'>>;
  web?(): Promise<Web>;
}

/** A language whose tests Ghost also runs and writes. */
export interface Language extends ReadLanguage {
  /** What `[tests] framework` may name. */
  frameworks: string[];
  /** Any file that can change which runner a package has, or where imports lead. It spares loading them to ask. */
  settings: RegExp;
  /** Every function of it can take a probe. Elsewhere some cannot, such as those evaluated at compile time. */
  probesEverySymbol?: boolean;
  testSyntax(): Promise<TestSyntax>;
  probes(): Promise<Probes>;
  /** Without it, the person's tests are not run on two versions to compare them. */
  live?(): Promise<LiveSyntax>;
  conventions?(): Promise<ConventionSyntax>;
  /** Without it, only runs in other orders show that a test depends on a module's state. */
  state?(): Promise<StateSyntax>;
  ui?(): Promise<Ui>;
  /** With these two and a worker, the built-in generator writes tests. Without them only a model does. */
  values?(): Promise<Values>;
  examples?(): Promise<ExampleSyntax>;
  /** Lets the comparison of two versions vary the calls in a person's tests. */
  scripts?(): Promise<ScriptSyntax>;
  /** With this and a worker that explores, code that needs a database or a signed-in client gets tests too. */
  scenarios?(): Promise<ScenarioSyntax>;
}

export const hasBuiltinGenerator = (language: Language | undefined): boolean =>
  language?.values !== undefined;

/** For a stage that only runs where the language has the part. */
export function needed<Part>(part: Part | undefined): Part {
  if (part === undefined) throw new Error('This language or runner lacks a part that the stage needs.');
  return part;
}
