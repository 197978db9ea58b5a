import type { SuiteEdit, TestCode } from '../../../contracts/test-syntax.js';
import type { Dialect } from '../../../contracts/toolchain.js';
import { GhostError } from '../../../project/error.js';
import { editImports } from './edit-imports.js';
import { FileScope } from './file-scope.js';
import { commentLine, withHeader } from './header.js';
import { cutLines, indentAt, keepingLineEnds, lineEnd } from './lines.js';
import { commentAbove, needsOf, startWithComments } from './read-suite.js';
import { applySplices, insertion, type Splice } from './splice.js';
import {
  boundName,
  neededBy,
  type Outline,
  type SuiteSyntax,
  type SupportPiece,
  type TestPiece,
} from './suite-syntax.js';

export function editSuite(syntax: SuiteSyntax, text: string, edit: SuiteEdit, dialect: Dialect): string {
  return keepingLineEnds(text, (plain) => editLines(syntax, plain, edit, dialect));
}

function editLines(syntax: SuiteSyntax, text: string, edit: SuiteEdit, dialect: Dialect): string {
  const outline = syntax.outline(text, dialect);
  if (!outline.parses) {
    throw new GhostError('broken-test-file', 'The test file does not parse. Fix its syntax, or delete it.');
  }
  const replacing = new Map((edit.replace ?? []).map((entry) => [entry.line, entry]));
  const leaving = outline.tests.filter(({ line }) => edit.remove?.includes(line) || replacing.has(line));
  const staying = outline.tests.filter((test) => !leaving.includes(test));
  const unused = unusedWithout(leaving, staying, outline);
  const scaffolding = syntax.scaffolding(dialect);

  const scope = new FileScope(syntax, dialect);
  scope.hold(
    [
      ...scaffolding.imports,
      ...outline.imports.flatMap((piece) => piece.imports).filter((one) => !unused.imports.includes(one)),
    ],
    outline.support.filter((piece) => !unused.support.includes(piece)).map((piece) => piece.code),
    unused.stillRead,
    staying.map((test) => test.name),
  );
  const admitted: TestCode[] = [];
  const admit = (entry: { test: TestCode; comment?: string }): string => {
    const test = scope.admit(entry.test);
    admitted.push(test);
    return entry.comment ? `${commentLine(syntax, entry.comment)}\n${test.code}` : test.code;
  };
  const changes = leaving.map((test) => {
    const entry = replacing.get(test.line);
    return replacement(syntax, text, outline, test, entry && admit(entry));
  });
  const blocks = (edit.add ?? []).map(admit);
  keepClassesValid(syntax, leaving, changes);

  const wanted = new Map(
    admitted.flatMap((test) => test.support).map((code) => [syntax.fingerprint(code), code]),
  );
  for (const piece of outline.support) {
    const isWanted = wanted.size > 0 && wanted.delete(syntax.fingerprint(piece.code));
    if (!isWanted && unused.support.includes(piece)) changes.push({ ...piece, text: '' });
  }
  let result = text;
  for (const change of changes.sort((a, b) => b.start - a.start)) {
    result = change.text === '' ? cutLines(result, change) : applySplices(result, [change]);
  }

  const imports = admitted.flatMap((test) => test.imports);
  const add = admitted.length > 0 ? [...scaffolding.imports, ...imports] : [];
  const marked = outline.tests.filter(
    (test) => leaving.includes(test) || commentAbove(text, outline, test.start),
  );
  const ghosts = new Set([...needsOf(marked, outline).names, ...add.map(boundName)]);
  const remove = unused.imports.filter(
    (one) => !add.some((other) => one.local === other.local && syntax.origin(one) === syntax.origin(other)),
  );
  const lines = admitted.length > 0 ? scaffolding.lines : [];
  result = editImports(
    syntax,
    result,
    { add, remove, lines, isGhosts: (one) => ghosts.has(boundName(one)) },
    dialect,
  );
  if (wanted.size > 0) result = withSupport(syntax, result, [...wanted.values()], dialect);
  if (edit.header !== undefined) result = withHeader(syntax, result, edit.header, dialect);
  return blocks.length > 0 ? syntax.append(result, blocks, imports, dialect) : result;
}

/** What only the `leaving` tests need. What no test needs is a person's, and stays. */
function unusedWithout(leaving: TestPiece[], staying: TestPiece[], outline: Outline) {
  const before = needsOf(leaving, outline);
  const inUse = staying.length > 0 || outline.support.some((piece) => piece.role === 'other');
  const stays = (piece: SupportPiece) =>
    !before.support.includes(piece) || (piece.role === 'ambient' && inUse);
  const roots = [...staying, ...outline.support.filter(stays), ...outline.imports];
  const after = neededBy(
    roots.flatMap((piece) => piece.uses ?? []),
    outline.support,
  );
  return {
    support: before.support.filter((piece) => !stays(piece) && !after.pieces.includes(piece)),
    imports: outline.imports
      .filter((piece) => piece.plain)
      .flatMap((piece) => piece.imports)
      .filter((one) => before.names.has(boundName(one)) && !after.names.has(boundName(one))),
    stillRead: after.names,
  };
}

function replacement(
  syntax: SuiteSyntax,
  text: string,
  outline: Outline,
  test: TestPiece,
  block = '',
): Splice {
  const start = commentAbove(text, outline, test.start)?.start ?? test.start;
  return {
    start,
    end: test.end,
    text: block && syntax.indent(block, indentAt(text, test.start)).trimStart(),
  };
}

function keepClassesValid(syntax: SuiteSyntax, leaving: TestPiece[], changes: Splice[]): void {
  const removed = new Map<number, number>();
  leaving.forEach(({ holder }, index) => {
    const change = changes[index];
    if (!holder || change?.text !== '') return;
    removed.set(holder.start, (removed.get(holder.start) ?? 0) + 1);
    if (removed.get(holder.start) === holder.members) change.text = syntax.emptyBody;
  });
}

function withSupport(syntax: SuiteSyntax, text: string, support: string[], dialect: Dialect): string {
  const outline = syntax.outline(text, dialect);
  const early = support.filter((code) => syntax.precedesImports?.(code, dialect));
  const [firstImport] = outline.imports;
  if (early.length > 0 && firstImport) {
    const mocked = applySplices(text, [insertion(firstImport.start, early.join('\n') + syntax.gap)]);
    const rest = support.filter((code) => !early.includes(code));
    return rest.length > 0 ? withSupport(syntax, mocked, rest, dialect) : mocked;
  }
  const code = support.join(syntax.gap);
  const holders = outline.support.filter((piece) => piece.role === 'scaffold' || piece.role === 'other');
  const imported = outline.imports.at(-1)?.end ?? 0;
  const first =
    outline.tests[0]?.holder ?? outline.tests[0] ?? holders.find((piece) => piece.start > imported);
  if (!first) return appendBlocks(text, support, syntax.gap);
  return applySplices(text, [insertion(startWithComments(text, outline, first.start), code + syntax.gap)]);
}

export function appendBlocks(text: string, blocks: string[], gap: string): string {
  const before = text.trim() === '' ? [] : [text.slice(0, lineEnd(text, text.trimEnd().length))];
  return `${[...before, ...blocks].join(gap)}\n`;
}
