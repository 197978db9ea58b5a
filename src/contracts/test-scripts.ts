// A person's tests as plain statements that a worker can run, and the literals in them that can be varied.
import type { Import } from './cases.js';
import type { TextRange } from './code-model.js';

export interface FileText {
  path: string;
  text: string;
}

/** One test of a file. */
export interface WrittenTest {
  /** Missing where the title is computed. */
  name?: string;
  line: number;
  /** With its table of cases. */
  code: string;
  /** Nothing if the test is skipped, or replaces code with mocks: without them it would reach what they stand for. */
  readScript(): TestScript | undefined;
}

export interface TestScript {
  /** As the test's file writes them, without the framework's. */
  imports: Import[];
  /** The names that only the runner can supply. */
  unavailable: string[];
  /** Those of the file, of the fixtures and hooks, and of the test itself, in the order in which they run. */
  lines: ScriptLine[];
}

export type ScriptLine =
  /** Several `rows` come from a table or a loop, and one call takes one of them. */
  | { kind: 'statement'; rows: string[] }
  /** An expression whose value the test asserts, or only computes. */
  | { kind: 'value'; expression: string; isAsserted: boolean };

/** A part of some code that can be written otherwise. The range of a list or of options is inside the brackets. */
export type Literal = TextRange &
  (
    | { kind: 'text'; value: string; bytes?: boolean }
    | { kind: 'number' }
    | { kind: 'boolean'; value: boolean }
    | { kind: 'list'; items: TextRange[] }
    /** The arguments of a call, or the fields of an object. `owner` names what is given them. */
    | { kind: 'options'; of: 'call' | 'object'; owner: string; items: Option[] }
  );

export interface Option extends TextRange {
  /** Its name, or its position among the arguments. A spread has none. */
  key?: string | number;
  value: TextRange;
}

/** Nothing here runs code or touches the disk. */
export interface ScriptSyntax {
  /** `readFile` gives another file of the project, such as one with fixtures. */
  listTests(file: FileText, readFile: (path: string) => string | undefined): WrittenTest[];
  /** In the order of the text. Keys and indexes are none. */
  listLiterals(code: string): Literal[];
  /** The names that the code declares at its top level, and each mention of one that it reads from there. */
  readNames(code: string): { binds: string[]; uses: string[] };
  /** If all that the statement does is give one variable a value. */
  readVariable(statement: string): { name: string; value: string } | undefined;
  /** Puts `value` for the variable, in brackets where it needs them. */
  substitute(code: string, name: string, value: string): string;
  /** A call can give an argument by its name. */
  namesArguments: boolean;
  writeOption(name: string, value: string): string;
  /** A part of a text or a list. */
  writeSlice(expression: string, from: number, to: number): string;
  /** The import as the file `to` would write it. */
  moveImport(imported: Import, from: string, to: string, exists: (path: string) => boolean): Import;
}
