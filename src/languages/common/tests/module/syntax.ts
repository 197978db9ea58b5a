// What JavaScript and Python supply: their tests stand at the top of a module, and can give an import any name.

import type { Import } from '../../../../contracts/cases.js';
import type { Dialect, TestCode } from '../../../../contracts/test-syntax.js';
import type { FileSyntax } from '../file-syntax.js';
import type { Names } from '../names.js';
import type { ImportStatement, TestOutline } from '../outline.js';

export interface ModuleSyntax
  extends Pick<FileSyntax, 'commentMark' | 'emptyBody' | 'fingerprint' | 'indent' | 'grouping' | 'enclose'> {
  /** The line breaks between two statements at the top level. */
  gap: string;
  imports: ImportSyntax;
  outline(text: string, dialect: Dialect): ModuleOutline;
  names(code: string): Names;
  /** Wherever the code declares the name at its top level, or reads it from there. */
  rename(code: string, from: string, to: string): string;
  numbered(name: string, count: number): string;
  withSuffix(test: TestCode, suffix: string): TestCode;
  /** Another way to reach a built-in; nothing if the name is none. */
  qualifyBuiltin(name: string): { reference: string; imports: Import[] } | undefined;
  /** Support that works only if it runs before the imports. */
  precedesImports?(code: string, dialect: Dialect): boolean;
  /** Where new tests do not simply go at the end. `blocks` are tests with their comments. */
  append?(text: string, blocks: string[], imports: Import[], dialect: Dialect): string;
}

export interface ImportSyntax {
  /** The line breaks between two groups of imports. */
  gap: string;
  /** The same for imports that give the same thing; `undefined` for one that only names a global. */
  origin(imported: Import): string | undefined;
  /** In order. `like` is a statement whose quotes and semicolon to follow. */
  write(imports: Import[], dialect: Dialect, like?: string): ImportLine[];
  /** Those that the test framework has for these names. */
  framework(names: string[], dialect: Dialect): Import[];
  /** What a file needs before its first test, whatever the test. */
  required?(dialect: Dialect): { imports: Import[]; lines: ImportLine[] };
  /** Whether a file loads that has the same import twice. */
  mayRepeat?: boolean;
  /** For the end of an import's line, where linters object to one below the opening. */
  latePragma?(mayBeRepeated: boolean): string;
  /** A line for the whole file instead, where the linter also objects to the imports above. See `Dialect.lintsImports`. */
  filePragma?: string;
}

export interface ModuleOutline extends TestOutline {
  /** A statement's range takes in its `pragma`, and its `code` does not. */
  imports: (ImportStatement & ImportLine & { pragma?: string })[];
  /** Whether it has a docstring, or a directive such as `'use strict'`. */
  hasPrologue: boolean;
}

/** An import statement, with its place in the order. Groups stand apart. */
export interface ImportLine {
  code: string;
  imports: Import[];
  group: number;
  /** Statements with the same key can be one. */
  key: string;
}
