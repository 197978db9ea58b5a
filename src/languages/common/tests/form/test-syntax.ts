// Makes a whole `TestSyntax` of a `TestForm`.

import type { Call, Import } from '../../../../contracts/cases.js';
import type { TextRange } from '../../../../contracts/code-model.js';
import type {
  BlankedTest,
  Dialect,
  Subject,
  SuiteEdit,
  TestCode,
  TestFiles,
  TestSyntax,
} from '../../../../contracts/test-syntax.js';
import { listTokens } from '../../tree.js';
import { assertions, givens } from '../assertions/from-form.js';
import { extract } from '../extract/from-form.js';
import type { Insertions } from '../file-syntax.js';
import { findIndirectEffect, violation } from '../guardrails/from-form.js';
import { cutLines, lineEnd, lineStart, readIndent, startsLine, writeComment } from '../lines.js';
import { distinctImports, keepFirstByName, sameImport, withoutImports } from '../names.js';
import { findNeeds, listImports, type Piece } from '../outline.js';
import { applySplices, insertion } from '../splice.js';
import { createTestFiles } from '../test-file.js';
import { ParsedCode, renameThroughout, withPrologue, withSuffix } from './code.js';
import type { TestForm } from './form.js';
import { FormOutline } from './outline.js';
import { openScope, withFreeNames } from './scope.js';

/** For a language with no worker: its tests are never taken apart into cases. */
export function createTestSyntax(form: TestForm): TestSyntax {
  function writeTest(title: string, { imports, setup }: Call, last: string, dialect: Dialect): TestCode {
    const name = form.writeName(title.match(/[\p{L}\p{N}]+/gu) ?? [], dialect);
    const code = form.writeTest(name, [...setup, last].filter(Boolean), dialect);
    return { name, code, imports, support: [] };
  }
  return {
    ...createFormFiles(form),
    blank: (text, lines) => blankFaultyTests(new FormOutline(form, text), lines),

    reach: form.reach,
    example: form.example,
    renderImports: (imports, dialect) => (imports.length > 0 ? form.renderImports(imports, dialect) : ''),
    fromCase(title, found, dialect) {
      if (found.expected.kind !== 'equals') throw new Error('Only a worker gives other expectations.');
      const check = form.writeEquals(found.expression, found.expected.value, dialect);
      return writeTest(title, found, check, dialect);
    },
    fromCall: (title, call, dialect) => writeTest(title, call, call.expression, dialect),
    toCases: () => undefined,
    withSuffix: (test, suffix) => withSuffix(form, test, suffix),
    withPrologue: (test, statement) => withPrologue(form, test, statement),
    withoutClash: (test, { taken }) => withFreeNames(form, test, new Set(taken), []),
    retarget: (test, from, to) => retarget(form, test, from, to),

    extract: (code, subject) => extract(form, code, subject),
    listAmbientSupport: ({ support }) =>
      support.filter((code) => form.isMark?.(code) || form.isAmbient?.(code)),
    violation: (test, subject) =>
      violation(form, test, { ...subject, indirect: subject.indirect || form.isRequested?.(subject) }),
    findIndirectEffect: (test, code, symbol) => findIndirectEffect(form, test, code, symbol),
    misnames: form.misnames,
    givens: (test) => givens(form, test),
    assertions: (test) => assertions(form, test),
  };
}

function retarget(form: TestForm, test: TestCode, from: Subject, to: Subject): TestCode {
  const ownerName = ({ symbol }: Subject) => symbol.parent?.split('.').at(-1) ?? '';
  const imports = [...withoutImports(test.imports, form.reach(from).imports), ...form.reach(to).imports];
  const withNewOwner = renameThroughout(form, { ...test, imports }, ownerName(from), ownerName(to));
  return renameThroughout(form, withNewOwner, from.symbol.ownName, to.symbol.ownName);
}

/** An error in an import or in support is the error of each test that needs it. Every line keeps its number. */
function blankFaultyTests(file: FormOutline, errorLines: number[]): { text: string; tests: BlankedTest[] } {
  const { text, lines } = file;
  const isFaulty = ({ start, end }: TextRange) =>
    errorLines.some((line) => lines.at(start) <= line && line <= lines.at(end - 1));
  const faultyImports = listImports(file.imports.flatMap(({ parts }) => parts).filter(isFaulty));
  const faulty = file.tests.filter((test) => {
    const { support, names } = findNeeds(file, [test]);
    return [test, ...support].some(isFaulty) || faultyImports.some(({ local }) => names.has(local));
  });
  const tests = faulty.map(({ name, line, end }) => ({ name, line, endLine: lines.at(end - 1) }));
  const mayHoldSource = file.support.some(({ groups }) => groups.length === 0);
  if (faulty.length === file.tests.length && !mayHoldSource) return { text: '', tests };

  const needs = findNeeds(file, faulty);
  const pieces = [...faulty, ...needs.support.filter(isFaulty)];
  const ranges = [...pieces, ...findImportRanges(file, createUnusedFilter(file, needs.names, pieces))];
  const blank = ({ start, end }: TextRange) => ({
    start,
    end,
    text: text.slice(start, end).replace(/[^\n]/g, ''),
  });
  return { text: applySplices(text, ranges.map(blank)), tests };
}

/** Where the scaffold, the support and the tests go in the file. */
function createFormFiles(form: TestForm): TestFiles {
  return createTestFiles({
    commentMark: form.commentMark,
    outline: (text) => new FormOutline(form, text),
    fingerprint: (code) => new ParsedCode(form, code).fingerprint(),
    indent: (code, margin) => new ParsedCode(form, code).indented(margin),
    startFile: (edit, dialect) => startFile(form, edit, dialect),
    openScope: (removal, dialect) => openScope(form, removal, dialect),
    insert: (text, insertions, dialect) => insert(form, text, insertions, dialect),
    holdsOnlyHeader(text, { preamble }) {
      const { allComments } = new FormOutline(form, text);
      return allComments.filter(({ start, end }) => text.slice(start, end).trim() !== preamble).length <= 1;
    },
  });
}

function startFile(form: TestForm, { header, add = [] }: SuiteEdit, dialect: Dialect): string {
  const marks = new Set(add.flatMap(({ test }) => test.support).filter((code) => form.isMark?.(code)));
  const { opening, head, group } = form.scaffold(dialect, [...marks]);
  const comment = header && writeComment(form.commentMark, header);
  return `${[opening, comment, dialect.preamble, head, group?.join('\n')].filter(Boolean).join('\n\n')}\n`;
}

function insert(form: TestForm, given: string, insertions: Insertions, dialect: Dialect): string {
  const { support, blocks, admitted, removal } = insertions;
  const outside = support.filter((code) => form.staysOutside?.(code));
  const inside = support.filter((code) => !outside.includes(code));
  let text = appendToGroup(form, given, [...inside, ...blocks]);
  if (outside.length > 0) text = appendToFile(text, outside);
  const wanted = admitted.flatMap(({ imports }) => imports);
  const doubtful = new Set(removal.unusedImports.map(({ local }) => local));
  return editImports(new FormOutline(form, text), wanted, doubtful, dialect);
}

/** At the end of the file's outermost group, or else of the file. */
function appendToGroup(form: TestForm, text: string, blocks: string[]): string {
  if (blocks.length === 0) return text;
  const { groups, tests } = new FormOutline(form, text);
  const group = tests.length > 0 ? tests.at(-1)?.groups[0] : groups[0];
  const tokens = group ? listTokens(group.node) : [];
  const closer = tokens.at(-1);
  if (!group || !closer) return appendToFile(text, blocks).trimStart();
  const margin = readIndent(text, group.start);
  const code = blocks.map((block) => new ParsedCode(form, block).indented(margin + form.indent)).join('\n\n');
  if (!startsLine(text, closer.start))
    return applySplices(text, [insertion(closer.start, `\n${code}\n${margin}`)]);
  const gap = group.memberCount > 0 || tokens.at(-2)?.text === ';' ? '\n' : '';
  const start = text.slice(0, closer.start).trimEnd().length;
  return applySplices(text, [{ start, end: lineStart(text, closer.start), text: `\n${gap}${code}\n` }]);
}

function appendToFile(text: string, blocks: string[]): string {
  return `${text.trimEnd()}\n\n${blocks.join('\n\n')}\n`;
}

type ImportFilter = (one: Import) => boolean;

/**
 * Writes the imports as one block, unless a person laid them out otherwise.
 * Of those named in `doubtful`, the ones go that nothing in the file uses.
 */
function editImports(file: FormOutline, wanted: Import[], doubtful: Set<string>, dialect: Dialect): string {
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
function createUnusedFilter(file: FormOutline, doubtful: Set<string>, gone: Piece[]): ImportFilter {
  const left = [...file.tests, ...file.support].filter((piece) => !gone.includes(piece));
  const inGroupHeads = file.groups.flatMap(
    ({ node }) => node.text.split(/\{|\bdo\b/)[0]?.match(/\w+/g) ?? [],
  );
  const used = new Set([...left.flatMap(({ uses }) => uses), ...inGroupHeads]);
  return ({ local }) => doubtful.has(local) && !used.has(local);
}

/** The statements, or the parts of one, that hold nothing but imports that pass. */
function findImportRanges(file: FormOutline, passes: ImportFilter): TextRange[] {
  return file.imports.flatMap((statement): TextRange[] => {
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
