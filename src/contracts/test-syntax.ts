// How Ghost reads and writes test code, whatever the language.
import type { Call, Case, Import } from './cases.js';
import type { CodeSymbol } from './code-model.js';
import type { MergedFile, MergeRequest, SuiteLayout } from './merging.js';
import type { Read } from './reads.js';

/** One test, complete in itself, so that it can be kept, moved or dropped alone. */
export interface TestCode {
  /** As the runner reports it, without a suite or class. */
  name: string;
  /** The `test(...)` statement or the decorated function, with no indent. */
  code: string;
  imports: Import[];
  /** Top-level statements that it needs and that cannot go inside it: fixtures, module mocks. */
  support: string[];
}

export interface FoundTest extends TestCode {
  /** The line comment directly above it, without its mark. */
  comment?: string;
  line: number;
}

export interface BlankedTest {
  name: string;
  line: number;
  endLine: number;
}

export interface SuiteEdit {
  /** The comment at the top of the file, without marks. For a new file. */
  header?: string;
  /** Lines, as `list` gives them. Imports and support that only these tests used go with them. */
  remove?: number[];
  /** In place, by line. */
  replace?: (CommentedTest & { line: number })[];
  add?: CommentedTest[];
  /** Puts each added test where its symbol stands in the source. Without it they go at the end. */
  layout?: SuiteLayout;
}

export interface CommentedTest {
  test: TestCode;
  /** For the line above it. */
  comment?: string;
}

export interface Subject {
  symbol: CodeSymbol;
  placement: Placement;
  /** Tests reach it through its framework, and need not name it. */
  indirect?: boolean;
}

export interface Extracted {
  /** `repairs` says what was fixed mechanically: a wrong import, another framework's API. */
  tests: { test: TestCode; repairs: string[] }[];
  /** Pieces that look like a test and do not parse. */
  broken: { code: string; message: string }[];
}

/** One check that a test makes, normalised so that layout and quoting do not matter. */
export interface Assertion {
  /** What is checked, with local variables replaced by what they hold. */
  actual: string;
  /** `equals`, `close`, `raises`, or the framework's own word, with `not ` in front if negated. */
  matcher: string;
  expected: string;
  /** False when it cannot fail, or may never run: constant, self-comparing, swallowed, conditional, not awaited. */
  effective: boolean;
}

/** Reads and writes test code by syntax tree. Nothing here runs code or touches the disk. */
export interface TestSyntax extends TestFiles, TestWriter, TestInspector {}

/** Lists and edits the tests of a file. */
export interface TestFiles {
  /** The tests at the top level of a file (in its test classes, for Python); nothing if it does not parse. */
  list(text: string, dialect: Dialect): FoundTest[] | undefined;
  /** The tests inside groups, where `list` leaves those out. */
  listGrouped?(text: string, dialect: Dialect): Pick<FoundTest, 'name' | 'line' | 'code'>[];
  /** Leaves every other byte of `text` as it is. Brings the framework's own imports. Empty `text` starts a file. */
  edit(text: string, edit: SuiteEdit, dialect: Dialect): string;
  /** Joins two versions of a file, statement by statement. Nothing if one does not parse, or they import one name from two places. */
  merge?(request: MergeRequest, dialect: Dialect): MergedFile | undefined;
  /** True if the text holds nothing but the header, imports and empty scaffolding. */
  isEmpty(text: string, dialect: Dialect): boolean;
  /** The file with blanks in place of the tests on these lines, and of what only they used. No text if no test is left. */
  blank?(text: string, lines: number[]): { text: string; tests: BlankedTest[] };
  /** The same before and after a formatter; different after any other edit, a comment included. */
  fingerprint(code: string, dialect: Dialect): string;
}

export interface PinContext {
  dialect: Dialect;
  /** What the clock is to show. */
  moment: Date;
  /** The packages that the project's tests already use. */
  packages: ReadonlySet<string>;
}

/** Writes one test, or changes one. */
export interface TestWriter {
  /** The import that reaches the symbol, and the expression for it (for its class, if an instance method). */
  reach(subject: Subject): { imports: Import[]; reference: string };
  /** A test for a model to imitate, where a plain call is not the form. */
  example?(subject: Subject): TestCode | undefined;
  renderImports(imports: Import[], dialect: Dialect): string;
  /** `title` is plain words, such as `total when items is empty`; the language makes a name of it. */
  fromCase(title: string, found: Case, dialect: Dialect): TestCode;
  /** A test that only makes the call, and so fails if that does. It is for a reproduction, never for the suite. */
  fromCall(title: string, call: Call, dialect: Dialect): TestCode;
  /** One case for each assertion, if the test is nothing but plain statements and such assertions. Inverts `fromCase`. */
  toCases(test: TestCode, dialect: Dialect): Case[] | undefined;
  /** Adds `suffix`, a word or number, to the name. */
  withSuffix(test: TestCode, suffix: string, dialect: Dialect): TestCode;
  /** Makes `statement` the first thing that the test does. */
  withPrologue(test: TestCode, statement: string, dialect: Dialect): TestCode;
  /** The test with the runner's own means of fixing what it reads. Nothing if there are none for one of the reads. */
  withPins?(test: TestCode, reads: Read[], context: PinContext): TestCode | undefined;
  /** The test as it was before `withPins`; the same object if it has none. */
  withoutPins?(test: TestCode): TestCode;
  /** The test under names that are not in `dialect.taken`; the same object if its own are not. */
  withoutClash?(test: TestCode, dialect: Dialect): TestCode;
  /** Points a test at a symbol that was renamed or moved. */
  retarget(test: TestCode, from: Subject, to: Subject): TestCode;
}

/** Tells what a test holds, checks and does, above all one that a model wrote. */
export interface TestInspector {
  /** Splits code that a model wrote into tests of their own, and fixes what needs no model. */
  extract(code: string, subject: Subject): Extracted;
  /** What tests must have in common to share a file with it, as a hoisted module mock. Empty for most. */
  listAmbientSupport(test: TestCode): string[];
  /** The guardrail that the test breaks, in words; nothing if it breaks none. */
  violation(test: TestCode, subject: Subject): string | undefined;
  /** Where no run can be watched: what the test would do through this code of the project's, in the same words. */
  findIndirectEffect?(test: TestCode, code: string, symbol: CodeSymbol): string | undefined;
  /** Matches an error by which this language says that a name is wrong. A heal may change only the names in such a one. */
  misnames: RegExp;
  assertions(test: TestCode, dialect: Dialect): Assertion[];
  /** Where a check can take forms that `assertions` does not know: the values and comparisons that a heal must keep. */
  givens?(test: TestCode): string[];
}

/** The choices that a file of tests shows, by topic and in words for people: `quotes: 'double'`. */
export type Habits = Record<string, string>;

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
  /** The same for mocks. */
  mockLibrary?: string;
  /** The package has a linter that may object to an import below the top of a file. */
  lintsImports?: boolean;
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

export interface PackageEntry {
  /** The file that is reached through it. */
  source: string;
  /** As the test file imports it. */
  module: string;
  /** The name of an export in the source file, and in the entry point. The module's own value has none. */
  exports: [own: string | undefined, outer: string | undefined][];
}

/** Where Ghost's tests for one source file go, and how they reach it. */
export interface Placement {
  testFile: string;
  /** The module that the test file imports to reach the source file. */
  module: string;
  /** Where the source file works only once its package's entry point has loaded. */
  entry?: PackageEntry;
  /** Where other files decide what a test can reach: by symbol, the imports that do, or why none does. */
  ways?: Record<string, Import[] | string>;
  dialect: Dialect;
  /** By symbol, for `TestSyntax.example`, where it takes the rest of the file to write one. */
  examples?: Record<string, TestCode>;
}
