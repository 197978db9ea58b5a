// Writes imports as JavaScript and Python have them: sorted, with one statement for the names of one module.
import type { Import } from '../../../../contracts/cases.js';
import type { Dialect } from '../../../../contracts/test-syntax.js';
import { cutLines, lineEnd, lineStart } from '../lines.js';
import { boundName, distinctImports, withoutImports } from '../names.js';
import { findNeeds, findPrecedingComment, listImports, type TestOutline } from '../outline.js';
import { applySplices, insertion, type Splice } from '../splice.js';
import type { Insertions, Removal } from '../test-file.js';
import type { ImportLine, ImportSyntax, ModuleOutline, ModuleSyntax } from './syntax.js';

/** A statement that imports nothing for Ghost's tests is a person's, and stays as it is. */
export function editImports(
  syntax: ModuleSyntax,
  given: string,
  { admitted, removal }: Insertions,
  dialect: Dialect,
): string {
  const { origin, write } = syntax.imports;
  const includes = (some: Import[], one: Import) =>
    some.some((other) => one.local === other.local && origin(one) === origin(other));
  const required = admitted.length > 0 ? syntax.imports.required?.(dialect) : undefined;
  const wanted = distinctImports([...(required?.imports ?? []), ...listImports(admitted)]);
  const unused = removal.unusedImports.filter((one) => !includes(wanted, one));
  const ghostNames = new Set([...findGhostNames(removal), ...wanted.map(boundName)]);

  const statements = syntax.outline(given, dialect).imports;
  let missing = wanted.filter((one) => !includes(listImports(statements), one));
  let text = given;
  for (const statement of statements.toReversed()) {
    if (!statement.isEditable || !statement.imports.some((one) => ghostNames.has(boundName(one)))) continue;
    const kept = withoutImports(statement.imports, unused);
    const joining = missing.filter((one) => write([one], dialect)[0]?.key === statement.key);
    if (joining.length === 0 && kept.length === statement.imports.length) continue;
    missing = withoutImports(missing, joining);
    const code = write([...kept, ...joining], dialect, statement.code).map((line) => line.code);
    if (code.length === 0) text = cutLines(text, statement);
    else text = applySplices(text, [{ ...statement, text: code.join('\n') }]);
  }

  const newLines = required?.lines.filter((line) => !statements.some(({ key }) => key === line.key)) ?? [];
  for (const line of [...write(missing, dialect, statements[0]?.code), ...newLines].sort(compareLines)) {
    text = applySplices(text, [placeLine(syntax, syntax.outline(text, dialect), line)]);
  }
  return text;
}

/** What the tests read that Ghost removes, or that have a comment, as Ghost's do. */
function findGhostNames({ outline, leaving }: Removal): Set<string> {
  const marked = outline.tests.filter((test) => findPrecedingComment(outline, test.start));
  return findNeeds(outline, [...leaving, ...marked]).names;
}

function placeLine(syntax: ModuleSyntax, outline: ModuleOutline, line: ImportLine): Splice {
  const { text, tests, support } = outline;
  const leading = outline.imports.filter(({ start }) => start < (tests[0]?.start ?? text.length));
  const previous = leading.findLast((statement) => compareLines(statement, line) <= 0);
  const next = leading[previous ? leading.indexOf(previous) + 1 : 0];
  if (previous && (previous.group === line.group || next?.group !== line.group)) {
    return insertion(lineEnd(text, previous.end), chooseGap(syntax.imports, previous, line) + line.code);
  }
  if (next) {
    const at = startWithComments(outline, next.start) || next.start;
    return insertion(at, line.code + chooseGap(syntax.imports, line, next));
  }
  const codeStart = Math.min(...[...tests, ...support].map(({ start }) => start));
  const end = Number.isFinite(codeStart) ? startWithComments(outline, codeStart) : text.length;
  const start = text.slice(0, end).trimEnd().length;
  return {
    start,
    end,
    text: (start > 0 ? '\n\n' : '') + line.code + (end < text.length ? syntax.gap : '\n'),
  };
}

/** Where the comments that stand directly above `at` begin. */
export function startWithComments(outline: TestOutline, at: number): number {
  const { text } = outline;
  let start = at;
  let comment = findPrecedingComment(outline, start);
  while (comment) {
    start = comment.start;
    comment = findPrecedingComment(outline, start);
  }
  const above = text.slice(0, start).trimEnd();
  const closesBlockComment = above.endsWith('*/') && text.slice(above.length, start).split('\n').length <= 2;
  return lineStart(text, closesBlockComment && above.lastIndexOf('/*') > 0 ? above.lastIndexOf('/*') : start);
}

export function renderImports(syntax: ImportSyntax, imports: Import[], dialect: Dialect): string {
  let text = '';
  let previous: ImportLine | undefined;
  for (const line of syntax.write(imports, dialect)) {
    if (previous) text += chooseGap(syntax, previous, line);
    text += line.code;
    previous = line;
  }
  return text;
}

function chooseGap({ gap }: ImportSyntax, above: ImportLine, below: ImportLine): string {
  return above.group === below.group ? '\n' : gap;
}

/** One statement for the imports of each key, in order. */
export function groupImports(
  imports: Import[],
  rank: (imported: Import) => Pick<ImportLine, 'group' | 'key'>,
  write: (first: Import, all: Import[]) => string,
): ImportLine[] {
  const lines = new Map<string, ImportLine>();
  for (const imported of distinctImports(imports)) {
    const order = rank(imported);
    const all = [...(lines.get(order.key)?.imports ?? []), imported];
    lines.set(order.key, { ...order, imports: all, code: write(imported, all) });
  }
  return [...lines.values()].sort(compareLines);
}

function compareLines(a: ImportLine, b: ImportLine): number {
  return a.group - b.group || compareNames(a.key, b.key);
}

/** Case counts only between names that differ in nothing else. */
export function compareNames(a: string, b: string): number {
  const compare = (left: string, right: string) => Number(left > right) - Number(left < right);
  return compare(a.toLowerCase(), b.toLowerCase()) || compare(a, b);
}
