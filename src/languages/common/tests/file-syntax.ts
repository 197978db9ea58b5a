// What a language supplies so that its test files can be edited, and what an edit hands to it.
import type { Import } from '../../../contracts/cases.js';
import type { SuiteLayout } from '../../../contracts/merging.js';
import type { Dialect, SuiteEdit, TestCode } from '../../../contracts/test-syntax.js';
import { boundName } from './names.js';
import { findNeeds, listImports, type OutlineTest, type Piece, type TestOutline } from './outline.js';
import type { LayoutSyntax } from './place-tests.js';

/** module/ makes one for JavaScript and Python, and form/ for each language that a `TestForm` describes. */
export interface FileSyntax extends LayoutSyntax {
  /** What stands in a group that has lost its last member, where something must. */
  emptyBody?: string;
  fingerprint(code: string): string;
  lateImports?: LateImports;
  /** The imports for these names that an edit brings by itself, so that a test need not carry them. */
  frameworkImports?(names: string[], dialect: Dialect): Import[];
  /** What a new file holds before its first test, where an empty text will not do. */
  startFile?(edit: SuiteEdit, dialect: Dialect): string;
  openScope(removal: Removal, dialect: Dialect): FileScope;
  /** Puts each new thing where the language's users would, and takes out the unused imports. */
  insert(text: string, insertions: Insertions, dialect: Dialect): string;
  /** Asked of a file with no tests and no support. Any comment but the header is a person's. */
  holdsOnlyHeader(text: string, dialect: Dialect): boolean;
}

/** Where a language can import below other code, as two branches must if they are to merge. */
export interface LateImports {
  /** Those that these new tests need, that the file lacks, and that need not be in its opening. */
  select(tests: TestCode[], removal: Removal, layout: SuiteLayout, dialect: Dialect): Import[];
  /** The text has the tests by now. */
  insert(text: string, imports: Import[], layout: SuiteLayout, dialect: Dialect): string;
}

/** What an edit takes out of a file. What no test needed is a person's, and stays. */
export interface Removal {
  outline: TestOutline;
  leaving: OutlineTest[];
  staying: OutlineTest[];
  keptSupport: Piece[];
  unusedSupport: Piece[];
  unusedImports: Import[];
  /** The names that what stays reads. */
  stillUsed: Set<string>;
}

/** The names in what stays of a file, so that new tests can join it without changing what any of them means. */
export interface FileScope {
  /** The test under names that are free, with every import that it needs. */
  admit(test: TestCode): TestCode;
  planSupport(admitted: TestCode[]): { add: string[]; remove: Piece[] };
}

export interface Insertions {
  header?: string;
  /** The added tests, each with its comment. */
  blocks: string[];
  support: string[];
  /** The added tests, and those that replaced others. */
  admitted: TestCode[];
  removal: Removal;
}

export function planRemoval(outline: TestOutline, leaving: OutlineTest[]): Removal {
  const staying = outline.tests.filter((test) => !leaving.includes(test));
  const before = findNeeds(outline, leaving);
  const unrelated = outline.support.filter((piece) => !before.support.includes(piece));
  const usedByImports = outline.imports.flatMap(({ uses = [] }) => uses);
  const after = findNeeds(outline, [...staying, ...unrelated], usedByImports);
  const unusedSupport = before.support.filter((piece) => !after.support.includes(piece));
  const isUnused = (name: string) => before.names.has(name) && !after.names.has(name);
  const editable = listImports(outline.imports.filter(({ isEditable }) => isEditable));
  return {
    outline,
    leaving,
    staying,
    keptSupport: outline.support.filter((piece) => !unusedSupport.includes(piece)),
    unusedSupport,
    unusedImports: editable.filter((one) => isUnused(boundName(one))),
    stillUsed: after.names,
  };
}
