import type { Import } from '../../../contracts/cases.js';
import type { Dialect } from '../../../contracts/toolchain.js';
import { cutLines, lineEnd } from './lines.js';
import { startWithComments } from './read-suite.js';
import { applySplices, insertion, type Splice } from './splice.js';
import {
  distinctImports,
  type ImportLine,
  type ImportPiece,
  type Outline,
  type SuiteSyntax,
  sameImport,
} from './suite-syntax.js';

export interface ImportChange {
  remove: Import[];
  add: Import[];
  /** Statements that go among the imports. */
  lines: ImportLine[];
  /** Whether Ghost's tests use this import. A statement that holds none such is a person's, and stays as it is. */
  isGhosts(imported: Import): boolean;
}

export function editImports(
  syntax: SuiteSyntax,
  text: string,
  change: ImportChange,
  dialect: Dialect,
): string {
  const pieces = syntax.outline(text, dialect).imports;
  const meansSame = (a: Import, b: Import) => a.local === b.local && syntax.origin(a) === syntax.origin(b);
  const present = pieces.flatMap((piece) => piece.imports);
  let missing = distinctImports(change.add).filter((one) => !present.some((other) => meansSame(one, other)));
  let result = text;
  for (const piece of pieces.toReversed()) {
    if (!piece.plain || !piece.imports.some(change.isGhosts)) continue;
    const kept = piece.imports.filter((one) => !change.remove.some((other) => sameImport(one, other)));
    const joining = missing.filter((one) => syntax.importLines([one], dialect)[0]?.key === piece.key);
    if (joining.length === 0 && kept.length === piece.imports.length) continue;
    missing = missing.filter((one) => !joining.includes(one));
    const code = syntax.importLines([...kept, ...joining], dialect, piece.code).map((line) => line.code);
    result =
      code.length > 0 ? applySplices(result, [{ ...piece, text: code.join('\n') }]) : cutLines(result, piece);
  }
  const lines = change.lines.filter((line) => !pieces.some((piece) => piece.key === line.key));
  for (const line of [...syntax.importLines(missing, dialect, pieces[0]?.code), ...lines].sort(byOrder)) {
    result = applySplices(result, [place(syntax, result, syntax.outline(result, dialect), line)]);
  }
  return result;
}

export function joinImportLines(syntax: SuiteSyntax, lines: ImportLine[]): string {
  return lines
    .map((line, index) => (index > 0 ? gapBetween(syntax, lines[index - 1], line) : '') + line.code)
    .join('');
}

/** One statement for the imports of each key, in order. */
export function groupImports(
  imports: Import[],
  orderOf: (imported: Import) => Pick<ImportLine, 'group' | 'key'>,
  write: (first: Import, all: Import[]) => string,
): ImportLine[] {
  const lines = new Map<string, ImportLine>();
  for (const imported of distinctImports(imports)) {
    const order = orderOf(imported);
    const all = [...(lines.get(order.key)?.imports ?? []), imported];
    lines.set(order.key, { ...order, imports: all, code: write(imported, all) });
  }
  return [...lines.values()].sort(byOrder);
}

function byOrder(a: ImportLine, b: ImportLine): number {
  return a.group - b.group || compareNames(a.key, b.key);
}

export function compareNames(a: string, b: string): number {
  const [left, right] = a.toLowerCase() === b.toLowerCase() ? [a, b] : [a.toLowerCase(), b.toLowerCase()];
  return left < right ? -1 : Number(left > right);
}

function place(syntax: SuiteSyntax, text: string, outline: Outline, line: ImportLine): Splice {
  const firstTest = Math.min(text.length, ...outline.tests.map((test) => test.start));
  const leading = outline.imports.filter((piece) => piece.start < firstTest);
  const previous = leading.findLast((piece) => byOrder(piece, line) <= 0);
  const next: ImportPiece | undefined = leading[previous ? leading.indexOf(previous) + 1 : 0];
  if (previous && (previous.group === line.group || next?.group !== line.group)) {
    return insertion(lineEnd(text, previous.end), gapBetween(syntax, previous, line) + line.code);
  }
  if (next) {
    const at = startWithComments(text, outline, next.start) || next.start;
    return insertion(at, line.code + gapBetween(syntax, line, next));
  }
  const first = Math.min(...[...outline.tests, ...outline.support].map((piece) => piece.start));
  const at = Number.isFinite(first) ? startWithComments(text, outline, first) : text.length;
  const above = text.slice(0, at).trimEnd();
  return {
    start: above.length,
    end: at,
    text: `${above === '' ? '' : '\n\n'}${line.code}${at < text.length ? syntax.gap : '\n'}`,
  };
}

function gapBetween(syntax: SuiteSyntax, a: ImportLine | undefined, b: ImportLine): string {
  return a?.group === b.group ? '\n' : syntax.importGap;
}
