import type { Import } from '../../../contracts/cases.js';
import type { Dialect } from '../../../contracts/toolchain.js';
import type { TestForm } from './form.js';
import { cutLines, lineEnd } from './lines.js';
import { type Piece, TestFile } from './read-file.js';
import { applySplices, insertion, type Range } from './splice.js';
import { distinctImports, sameImport } from './suite-syntax.js';

/** Of the imports named in `doubtful`, those go that nothing uses. Imports that a person laid out keep their layout. */
export function editImports(
  form: TestForm,
  text: string,
  { add, doubtful }: { add: Import[]; doubtful: Set<string> },
  dialect: Dialect,
): string {
  const file = new TestFile(form, text);
  const { imports, statements } = file;
  const isUnused = unusedWithout(file, [], doubtful);
  const isThere = (one: Import) =>
    imports.some((old) => sameImport(old, one) || (one.local !== '*' && old.local === one.local));
  const missing = distinctImports(add).filter(
    (one, at, all) =>
      !isThere(one) && (one.local === '*' || all.findIndex(({ local }) => local === one.local) === at),
  );
  if (missing.length === 0 && !imports.some(isUnused)) return text;
  const render = (some: Import[]) => form.renderImports(some, dialect);
  const [first, last] = [statements[0], statements.at(-1)];
  if (!first || !last) return withFirstImports(file, render(missing));
  const region = { start: first.start, end: last.end };
  if (text.slice(region.start, region.end) === render(imports)) {
    const all = [...imports.filter((one) => !isUnused(one)), ...missing];
    return all.length > 0 ? applySplices(text, [{ ...region, text: render(all) }]) : cutLines(text, region);
  }
  const top = statements.findLast(({ start }) => start < (file.holders[0]?.start ?? text.length)) ?? last;
  const more = missing.length > 0 ? `\n${render(missing)}` : '';
  const grown = applySplices(text, [insertion(lineEnd(text, top.end), more)]);
  return rangesOf(new TestFile(form, grown), isUnused).reduceRight(cutLines, grown);
}

/** Tells the imports among `doubtful` that only `gone` used. */
export function unusedWithout(
  file: TestFile,
  gone: Piece[],
  doubtful: Set<string>,
): (one: Import) => boolean {
  const left = [...file.tests, ...file.support].filter((piece) => !gone.includes(piece));
  const heads = file.holders.flatMap(({ text }) => text.split(/\{|\bdo\b/)[0]?.match(/\w+/g) ?? []);
  const used = new Set([...left.flatMap(({ uses }) => uses), ...heads]);
  return ({ local }) => doubtful.has(local) && !used.has(local);
}

/** The statements, or the parts of one, that hold nothing but such imports. */
export function rangesOf({ statements }: TestFile, isUnused: (one: Import) => boolean): Range[] {
  return statements.flatMap((statement): Range[] => {
    const parts = statement.parts.filter(({ imports }) => imports.length > 0 && imports.every(isUnused));
    return parts.length === statement.parts.length ? [statement] : parts;
  });
}

/** Below the head and the header, which may come in either order. */
function withFirstImports(
  { text, headEnd, comments, tests, support, holders }: TestFile,
  code: string,
): string {
  const body = Math.min(text.length, ...[...tests, ...support, ...holders].map(({ start }) => start));
  const apart = comments.filter(({ start }) => start < body && text.startsWith('\n\n', lineEnd(text, start)));
  const at = Math.max(headEnd && lineEnd(text, headEnd), ...apart.map(({ start }) => lineEnd(text, start)));
  return applySplices(text, [insertion(at, at > 0 ? `\n\n${code}` : `${code}\n\n`)]);
}
