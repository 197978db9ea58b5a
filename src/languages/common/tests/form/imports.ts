// Writes the imports of a `TestForm`'s file as one block, unless a person laid them out otherwise.
import type { Import } from '../../../../contracts/cases.js';
import type { Dialect } from '../../../../contracts/test-syntax.js';
import { cutLines, lineEnd } from '../lines.js';
import { distinctImports, keepFirstByName, sameImport } from '../names.js';
import { listImports, type Piece } from '../outline.js';
import { applySplices, insertion, type Range } from '../splice.js';
import { FormOutline } from './outline.js';

type ImportFilter = (one: Import) => boolean;

/** Of the imports named in `doubtful`, those go that nothing in the file uses. */
export function editImports(
  file: FormOutline,
  wanted: Import[],
  doubtful: Set<string>,
  dialect: Dialect,
): string {
  const render = (some: Import[]) => file.form.renderImports(some, dialect);
  const { text, imports: statements } = file;
  const imports = listImports(statements);
  const isUnused = createUnusedFilter(file, doubtful, []);
  const isPresent = (one: Import) =>
    imports.some((old) => sameImport(old, one) || (one.local !== '*' && old.local === one.local));
  const missing = keepFirstByName(distinctImports(wanted)).filter((one) => !isPresent(one));
  if (missing.length === 0 && !imports.some(isUnused)) return text;

  const [first] = statements;
  const last = statements.at(-1);
  if (!first || !last) return insertFirstImports(file, render(missing));
  const block = { start: first.start, end: last.end };
  if (text.slice(block.start, block.end) === render(imports)) {
    const all = [...imports.filter((one) => !isUnused(one)), ...missing];
    return all.length > 0 ? applySplices(text, [{ ...block, text: render(all) }]) : cutLines(text, block);
  }
  const top = statements.findLast(({ start }) => start < (file.groups[0]?.start ?? text.length)) ?? last;
  const more = missing.length > 0 ? `\n${render(missing)}` : '';
  const grown = applySplices(text, [insertion(lineEnd(text, top.end), more)]);
  return findImportRanges(new FormOutline(file.form, grown), isUnused).reduceRight(cutLines, grown);
}

/** Passes the imports among `doubtful` that nothing but `gone` uses. */
export function createUnusedFilter(file: FormOutline, doubtful: Set<string>, gone: Piece[]): ImportFilter {
  const left = [...file.tests, ...file.support].filter((piece) => !gone.includes(piece));
  const inGroupHeads = file.groups.flatMap(
    ({ node }) => node.text.split(/\{|\bdo\b/)[0]?.match(/\w+/g) ?? [],
  );
  const used = new Set([...left.flatMap(({ uses }) => uses), ...inGroupHeads]);
  return ({ local }) => doubtful.has(local) && !used.has(local);
}

/** The statements, or the parts of one, that hold nothing but imports that pass. */
export function findImportRanges(file: FormOutline, passes: ImportFilter): Range[] {
  return file.imports.flatMap((statement): Range[] => {
    const parts = statement.parts.filter(({ imports }) => imports.length > 0 && imports.every(passes));
    return parts.length === statement.parts.length ? [statement] : parts;
  });
}

/** Below the head and the header, which may come in either order. */
function insertFirstImports(file: FormOutline, code: string): string {
  const { text, headEnd, allComments, tests, support, groups } = file;
  const codeStart = Math.min(text.length, ...[...tests, ...support, ...groups].map(({ start }) => start));
  let at = headEnd && lineEnd(text, headEnd);
  for (const { start } of allComments) {
    const end = lineEnd(text, start);
    if (start < codeStart && text.startsWith('\n\n', end)) at = Math.max(at, end);
  }
  return applySplices(text, [insertion(at, at > 0 ? `\n\n${code}` : `${code}\n\n`)]);
}
