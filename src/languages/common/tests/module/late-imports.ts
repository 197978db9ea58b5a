// Imports what new tests need below the opening of their file. Two branches that both add to the opening lines
// conflict, so a name of the source is imported at its own place: two names never meet there, and one name is the
// same change on both branches.
import type { Import } from '../../../../contracts/cases.js';
import type { SuiteLayout } from '../../../../contracts/merging.js';
import type { Dialect, TestCode } from '../../../../contracts/test-syntax.js';
import { groupBy } from '../../../../project/collections.js';
import { readHeader } from '../../../../project/ghost-files.js';
import type { LateImports, Removal } from '../file-syntax.js';
import { lineEnd, readIndent, writeComment } from '../lines.js';
import { boundName, distinctImports, withoutImports } from '../names.js';
import { listImports, startWithComments, type TestOutline } from '../outline.js';
import { type Anchor, findOpeningEnd, findRank, gone, listAnchors, placeholderComment } from '../places.js';
import { applySplices, insertion, type Splice } from '../splice.js';
import { addToOpening, findEarlyNames } from './imports.js';
import type { ModuleOutline, ModuleSyntax } from './syntax.js';

export function createLateImports(syntax: ModuleSyntax): LateImports {
  return {
    select: (tests, removal, layout, dialect) => selectLateImports(syntax, tests, removal, layout, dialect),
    insert: (text, imports, layout, dialect) => insertLateImports(syntax, text, imports, layout, dialect),
  };
}

/** The framework's imports stay in the opening: they are the same on both branches. So does one that was there. */
function selectLateImports(
  syntax: ModuleSyntax,
  tests: TestCode[],
  { outline, unusedImports }: Removal,
  layout: SuiteLayout,
  dialect: Dialect,
): Import[] {
  if (layout.committed === undefined) return [];
  const wanted = distinctImports(listImports(tests));
  const present = [
    ...listOpeningImports(outline),
    ...listOpeningImports(syntax.outline(layout.committed, dialect)),
    ...withoutImports(listImports(outline.imports), unusedImports),
    ...syntax.imports.framework(wanted.map(boundName), dialect),
    ...(syntax.imports.required?.(dialect).imports ?? []),
  ];
  const early = findEarlyNames(tests);
  return wanted.filter((one) => {
    if (one.local === '*' || early.has(boundName(one))) return false;
    if (present.some(({ local }) => local === one.local)) return false;
    return findRank(one, layout) !== gone || syntax.imports.mayRepeat;
  });
}

function listOpeningImports(outline: TestOutline): Import[] {
  const openingEnd = findOpeningEnd(outline);
  return listImports(outline.imports.filter(({ start }) => start < openingEnd));
}

/** What has no place of its own goes above the first test that needs it. */
function insertLateImports(
  syntax: ModuleSyntax,
  text: string,
  imports: Import[],
  layout: SuiteLayout,
  dialect: Dialect,
): string {
  const outline = syntax.outline(text, dialect);
  const anchors = listAnchors(outline, layout);
  function findAnchor(one: Import): Anchor | undefined {
    let rank = findRank(one, layout);
    if (rank === gone) rank = anchors.find(({ test }) => test?.uses.includes(boundName(one)))?.rank ?? gone;
    const anchor = anchors.find((first) => first.rank === rank);
    return anchor && rank !== gone && touchesTopLevel(outline, anchor) ? anchor : undefined;
  }

  const write = (some: Import[]) => syntax.imports.write(some, dialect, outline.imports[0]?.code);
  const byAnchor = groupBy(imports, findAnchor);
  const splices: Splice[] = [];
  for (const [anchor, some] of byAnchor) {
    if (!anchor) continue;
    const lines = write(some).map((line) => {
      const mayBeRepeated = line.imports.some((one) => findRank(one, layout) === gone);
      return line.code + (syntax.imports.latePragma?.(mayBeRepeated) ?? '');
    });
    splices.push(placeLines(syntax, outline, anchor, lines.join('\n'), anchor === anchors[0]));
  }
  if (splices.length > 0 && dialect.lintsImports) splices.unshift(...placeFilePragma(syntax, outline));
  return addToOpening(syntax, applySplices(text, splices), write(byAnchor.get(undefined) ?? []), dialect);
}

/** Below the header, since a docblock for Jest must come first. Two branches that both add it make the same change. */
function placeFilePragma(
  { imports: { filePragma } }: ModuleSyntax,
  { text, comments }: ModuleOutline,
): Splice[] {
  const header = comments.find(({ words }) => readHeader(words));
  if (!filePragma || !header || text.includes(filePragma)) return [];
  return [insertion(lineEnd(text, header.start), `\n${filePragma}`)];
}

/** An import cannot stand between two members of a group. */
function touchesTopLevel({ text, tests }: ModuleOutline, { test, start }: Anchor): boolean {
  const group = test?.groups[0];
  if (!group) return readIndent(text, start) === '';
  return tests.find(({ groups }) => groups[0] === group) === test;
}

/** Below a placeholder, or above a test. */
function placeLines(
  { gap, commentMark }: ModuleSyntax,
  outline: ModuleOutline,
  anchor: Anchor,
  code: string,
  isFirst: boolean,
): Splice {
  const { text } = outline;
  if (!anchor.test) {
    const end = lineEnd(text, anchor.end);
    const touchesNextLine = /^\n./.test(text.slice(end, end + 2));
    return insertion(end, `\n\n${code}${touchesNextLine ? '\n' : ''}`);
  }
  // Without a line between them, a formatter would take it for a part of the opening, and join the two.
  const divider = isFirst ? `${writeComment(commentMark, placeholderComment(''))}\n\n` : '';
  const { start } = anchor.test.groups[0] ?? anchor;
  return insertion(startWithComments(outline, start), divider + code + gap);
}
