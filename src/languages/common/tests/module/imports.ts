// Writes imports as JavaScript and Python have them: sorted, with one statement for the names of one module.
import type { Import } from '../../../../contracts/cases.js';
import type { Dialect, TestCode } from '../../../../contracts/test-syntax.js';
import { groupBy } from '../../../../project/collections.js';
import type { Insertions, Removal } from '../file-syntax.js';
import { cutLines, lineEnd } from '../lines.js';
import { boundName, collectIdentifiers, distinctImports, withoutImports } from '../names.js';
import { findNeeds, findPrecedingComment, listImports, startWithComments } from '../outline.js';
import { findOpeningEnd, listPlaceholders } from '../places.js';
import { applySplices, insertion, type Splice } from '../splice.js';
import type { ImportLine, ImportSyntax, ModuleOutline, ModuleSyntax } from './syntax.js';

type Statement = ModuleOutline['imports'][number];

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
  const ghostNames = new Set([...findGhostNames(removal), ...[...wanted, ...unused].map(boundName)]);

  const outline = syntax.outline(given, dialect);
  const openingEnd = findOpeningEnd(outline);
  const early = findEarlyNames(admitted);
  const editable = outline.imports.filter(
    ({ isEditable, imports }) => isEditable && imports.some((one) => ghostNames.has(boundName(one))),
  );
  function listKept(statement: Statement): Import[] {
    if (!editable.includes(statement)) return statement.imports;
    const isLate = statement.start > openingEnd;
    return withoutImports(statement.imports, unused).filter((one) => !isLate || !early.has(boundName(one)));
  }
  /** A renamed symbol's import stays where it was. Any other joins the opening. */
  function findHost(one: Import): Statement | undefined {
    const fitting = editable.filter(({ key }) => key === write([one], dialect)[0]?.key);
    const vacated = fitting.find((statement) => listKept(statement).length === 0);
    if (vacated && !early.has(boundName(one))) return vacated;
    return fitting.findLast(({ start }) => start < openingEnd);
  }

  const present = outline.imports.flatMap(listKept);
  const missing = groupBy(
    wanted.filter((one) => !includes(present, one)),
    findHost,
  );
  let text = given;
  for (const statement of editable.toReversed()) {
    const kept = listKept(statement);
    const joining = missing.get(statement) ?? [];
    if (joining.length === 0 && kept.length === statement.imports.length) continue;
    const code = write([...kept, ...joining], dialect, statement.code).map((line) => line.code);
    if (code.length === 0) text = cutLines(text, statement);
    else text = applySplices(text, [{ ...statement, text: code.join('\n') + (statement.pragma ?? '') }]);
  }

  const newLines =
    required?.lines.filter((line) => !outline.imports.some(({ key }) => key === line.key)) ?? [];
  const lines = write(missing.get(undefined) ?? [], dialect, outline.imports[0]?.code);
  return addToOpening(syntax, text, [...lines, ...newLines], dialect);
}

export function addToOpening(
  syntax: ModuleSyntax,
  given: string,
  lines: ImportLine[],
  dialect: Dialect,
): string {
  let text = given;
  for (const line of lines.toSorted(compareLines)) {
    text = applySplices(text, [placeLine(syntax, syntax.outline(text, dialect), line)]);
  }
  return text;
}

/** The decorators of a Python test. */
const decorators = /^@[\s\S]*?^(?=(async )?def )/m;

/** The names that are read as soon as the file loads, and so must be imported in its opening. */
export function findEarlyNames(tests: TestCode[]): Set<string> {
  return collectIdentifiers(
    ...tests.flatMap(({ code, support }) => [...support, decorators.exec(code)?.[0] ?? '']),
  );
}

/** What the tests read that Ghost removes, or that have a comment, as Ghost's do. */
function findGhostNames({ outline, leaving }: Removal): Set<string> {
  const marked = outline.tests.filter((test) => findPrecedingComment(outline, test.start));
  return findNeeds(outline, [...leaving, ...marked]).names;
}

function placeLine(syntax: ModuleSyntax, outline: ModuleOutline, line: ImportLine): Splice {
  const { text, tests, support } = outline;
  const openingEnd = findOpeningEnd(outline);
  const leading = outline.imports.filter(({ start }) => start < openingEnd);
  const previous = leading.findLast((statement) => compareLines(statement, line) <= 0);
  const next = leading[previous ? leading.indexOf(previous) + 1 : 0];
  if (previous && (previous.group === line.group || next?.group !== line.group)) {
    return insertion(lineEnd(text, previous.end), chooseGap(syntax.imports, previous, line) + line.code);
  }
  if (next) {
    const at = startWithComments(outline, next.start) || next.start;
    return insertion(at, line.code + chooseGap(syntax.imports, line, next));
  }
  const codeStart = Math.min(
    ...[...tests, ...support, ...listPlaceholders(outline)].map(({ start }) => start),
  );
  const end = Number.isFinite(codeStart) ? startWithComments(outline, codeStart) : text.length;
  const start = text.slice(0, end).trimEnd().length;
  return {
    start,
    end,
    text: (start > 0 ? '\n\n' : '') + line.code + (end < text.length ? syntax.gap : '\n'),
  };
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
