import type { Import } from '../../../contracts/cases.js';
import type { TestCode } from '../../../contracts/test-syntax.js';
import type { Dialect } from '../../../contracts/toolchain.js';
import type { Range } from './splice.js';

export interface Names {
  /** Declared at the top level. */
  binds: string[];
  /** Read from the top level or beyond, once for each mention. */
  uses: string[];
}

export interface Piece extends Range, Names {
  code: string;
}

export interface TestPiece extends Piece {
  name: string;
  line: number;
  /** Its class, where it has one. */
  holder?: Range & { members: number };
}

export interface SupportPiece extends Piece {
  /** `ambient` changes every test of the file, as a module mock does. `scaffold` only holds tests. */
  role: 'declaration' | 'ambient' | 'scaffold' | 'other';
}

/** An import statement, with its place in the order. Groups stand apart. */
export interface ImportLine {
  code: string;
  imports: Import[];
  group: number;
  /** Statements with the same key can be one. */
  key: string;
}

export interface ImportPiece extends Range, ImportLine {
  /** Its `imports` say all that it does, and it holds no comment: writing it anew loses nothing. */
  plain: boolean;
  /** For a statement that prepares imports, as one that extends the search path does. */
  uses?: string[];
}

export interface Outline {
  parses: boolean;
  tests: TestPiece[];
  imports: ImportPiece[];
  support: SupportPiece[];
  /** The line comments that stand on a line of their own. */
  comments: Range[];
  /** The end of what must stay above the imports: a docstring, `'use strict'`. */
  prologueEnd: number;
}

/** What the reader and the editor of test files need to know of a language. */
export interface SuiteSyntax {
  commentMark: string;
  /** The line breaks between two statements at the top level, and between groups of imports. */
  gap: string;
  importGap: string;
  /** What stands in a class that has lost its last member. */
  emptyBody: string;
  /** Support that works only if it runs before the imports. */
  precedesImports?(code: string, dialect: Dialect): boolean;
  outline(text: string, dialect: Dialect): Outline;
  names(code: string): Names;
  /** Wherever the code declares the name at its top level, or reads it from there. */
  rename(code: string, from: string, to: string): string;
  numbered(name: string, count: number): string;
  /** Another way to reach a built-in; nothing if the name is none. */
  builtIn(name: string): { reference: string; imports: Import[] } | undefined;
  indent(code: string, margin: string): string;
  fingerprint(code: string): string;
  withSuffix(test: TestCode, suffix: string): TestCode;
  /** The imports that `edit` brings for these names. */
  frameworkImports(names: string[], dialect: Dialect): Import[];
  /** What a file needs before its first test, whatever the test. */
  scaffolding(dialect: Dialect): { imports: Import[]; lines: ImportLine[] };
  /** The same for imports that give the same thing; `undefined` for one that only names a global. */
  origin(imported: Import): string | undefined;
  /** In order. `like` is a statement whose quotes and semicolon to follow. */
  importLines(imports: Import[], dialect: Dialect, like?: string): ImportLine[];
  /** `blocks` are tests with their comments. */
  append(text: string, blocks: string[], imports: Import[], dialect: Dialect): string;
}

/** `import os.path` binds `os`. */
export function boundName({ local }: Import): string {
  return local.split('.')[0] ?? local;
}

export function sameImport(a: Import, b: Import): boolean {
  return a.module === b.module && a.name === b.name && a.local === b.local;
}

export function distinctImports(imports: Import[]): Import[] {
  return imports.filter((one, index) => imports.findIndex((other) => sameImport(one, other)) === index);
}

export function importsFor(names: Iterable<string>, imports: Import[]): Import[] {
  const used = new Set(names).add('*');
  return distinctImports(imports.filter((imported) => used.has(boundName(imported))));
}

/** The `pieces` that these names lead to, in their own order, and every name read on the way. */
export function neededBy<T extends Names>(uses: string[], pieces: T[]): { pieces: T[]; names: Set<string> } {
  const names = new Set(uses);
  const found = new Set<T>();
  for (const name of names) {
    for (const piece of pieces) {
      if (found.has(piece) || !piece.binds.includes(name)) continue;
      found.add(piece);
      for (const used of piece.uses) names.add(used);
    }
  }
  return { pieces: pieces.filter((piece) => found.has(piece)), names };
}
