// Mechanical fixes to a test that a model wrote, and what the languages' fixes are made of.
import type { Import } from '../../../../contracts/cases.js';
import type { TextRange } from '../../../../contracts/code-model.js';
import type { Subject, TestCode } from '../../../../contracts/test-syntax.js';
import { cutLines } from '../lines.js';
import { changeCode, type Names } from '../names.js';

export interface Repair {
  /** Reported when it changes the test. One that only tidies up says nothing. */
  says?: string;
  apply(test: TestCode): TestCode;
}

export function applyRepairs(given: TestCode, repairs: Repair[]): { test: TestCode; made: string[] } {
  let test = given;
  const made: string[] = [];
  for (const { says, apply } of repairs) {
    const repaired = apply(test);
    if (says && serialise(repaired) !== serialise(test)) made.push(says);
    test = repaired;
  }
  return { test, made };
}

function serialise({ code, support, imports }: TestCode): string {
  const sorted = imports.map(({ module, name, local }) => `${module} ${name} ${local}`).sort();
  return JSON.stringify([code, support, sorted]);
}

export function removeCopies(isCopy: (code: string) => boolean): Repair {
  return {
    says: 'removed its copy of the code under test',
    apply: (test) => ({ ...test, support: test.support.filter((code) => !isCopy(code)) }),
  };
}

export function importRealModule(
  subject: Subject,
  correct: (test: TestCode, subject: Subject) => TestCode,
): Repair {
  return {
    says: `imported ${subject.symbol.name} from its real module`,
    apply: (test) => (subject.indirect ? test : correct(test, subject)),
  };
}

/** Changes the test's code and each piece of its support, and drops the pieces that are left empty. */
export function mapCode(test: TestCode, change: (code: string) => string): TestCode {
  const changed = changeCode(test, change);
  return { ...changed, support: changed.support.filter((code) => code.trim() !== '') };
}

export function renameAll(
  test: TestCode,
  renames: [string, string][],
  rename: (code: string, from: string, to: string) => string,
): TestCode {
  return mapCode(test, (code) => renames.reduce((text, [from, to]) => rename(text, from, to), code));
}

/** `ranges` are in the order of the text. */
export function cutAll(code: string, ranges: TextRange[]): string {
  return ranges.reduceRight(cutLines, code).trimEnd();
}

export function joinLines(...pieces: string[]): string {
  return pieces.filter((piece) => piece !== '').join('\n');
}

/** A statement that declares nothing, such as `cart.add(1)`, goes wherever the `variables` that it uses go. */
export function tieToVariables<Piece extends Names>(piece: Piece, variables: string[]): Piece {
  if (piece.binds.length > 0) return piece;
  return { ...piece, binds: piece.uses.filter((name) => variables.includes(name)) };
}

/** `table` gives the names that each module exports. */
export function lookUpImport(table: Record<string, string[]>, name: string): Import | undefined {
  const module = Object.keys(table).find((key) => table[key]?.includes(name));
  return module ? { module, name, local: name } : undefined;
}

/** Such as `your_module`, `./my-file` or `path/to/cart`. */
const placeholder =
  /(^|[./])((your|my|the|some)[-_]?(module|file|code|script|package|function)\w*|module([-_]?name|[-_]under[-_]test)?|path[./]to|solution)([./]|$)/i;

/** What a model writes when it does not know the module's name. */
export function isPlaceholder(module: string): boolean {
  return placeholder.test(module);
}
