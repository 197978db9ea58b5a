// Reads a Python test file, and gives the shared editor what it needs to change one.
import type { Import } from '../../../contracts/cases.js';
import type { TextRange } from '../../../contracts/code-model.js';
import type { Dialect } from '../../../contracts/test-syntax.js';
import { readHeader } from '../../../project/ghost-files.js';
import { lineEnd, readIndent, startsLine } from '../../common/tests/lines.js';
import { appendBlocks } from '../../common/tests/module/file-syntax.js';
import type { ModuleOutline, ModuleSyntax } from '../../common/tests/module/syntax.js';
import { capitalise, collectIdentifiers, freshName } from '../../common/tests/names.js';
import {
  type OutlineGroup,
  type OutlineTest,
  type Piece,
  startWithComments,
} from '../../common/tests/outline.js';
import { applySplices, insertion } from '../../common/tests/splice.js';
import { fingerprint } from './fingerprint.js';
import {
  importLines,
  importRootImports,
  importRootLine,
  importRootOrder,
  latePragma,
  latePragmaPattern,
  moduleImport,
  rankImport,
  readImport,
} from './imports.js';
import { importPath, readNames, readNodeNames, rename } from './scope.js';
import { builtIns, isStandard } from './standard-library.js';
import { isTestCase, isTestClass, isTestFunction, snakeCase, withSuffix } from './test-function.js';
import type { Node } from './tree.js';
import {
  isDocstring,
  listBodyStatements,
  parse,
  readDefinedName,
  skipDecorators,
  syntaxError,
} from './tree.js';
import { dedentNode, indented, replacing } from './write-code.js';

export const moduleSyntax: ModuleSyntax = {
  commentMark: '#',
  gap: '\n\n\n',
  imports: {
    gap: '\n\n',
    origin: importPath,
    write: importLines,
    framework: (names) => ['pytest', 'unittest'].filter((name) => names.includes(name)).map(moduleImport),
    mayRepeat: true,
    latePragma,
    required({ framework, importRoot, testCase = moduleImport('unittest') }) {
      const imports = framework === 'unittest' ? [testCase] : [];
      if (importRoot === undefined) return { imports, lines: [] };
      return { imports: [...imports, ...importRootImports], lines: [importRootLine(importRoot)] };
    },
  },
  emptyBody: 'pass',
  outline,
  names: readNames,
  rename,
  numbered: (name, count) => (/^[A-Z].*[a-z]/.test(name) ? `${name}${count}` : `${name}_${count}`),
  qualifyBuiltin: (name) =>
    builtIns.has(name) ? { reference: `builtins.${name}`, imports: [moduleImport('builtins')] } : undefined,
  indent: indented,
  fingerprint,
  withSuffix,
  append,
  grouping: ({ framework }) => (framework === 'unittest' ? 'own' : 'none'),
  enclose,
};

export function isMainBlock(statement: Node): boolean {
  return statement.is('if_statement') && /\b__name__\b/.test(statement.field('condition')?.text ?? '');
}

function append(text: string, blocks: string[], imports: Import[], dialect: Dialect): string {
  if (dialect.framework !== 'unittest') return appendAtTop(text, blocks, dialect);
  const members = parse(text).children.filter(isTestCase).map(listBodyStatements).find(holdsOnlyTests) ?? [];
  const [first] = members;
  if (!first?.parent)
    return appendAtTop(text, [enclose(blocks, nameTestedModule(text, imports), text, dialect)], dialect);
  const methods = blocks.map((block) => indented(block, readIndent(text, first.start))).join('\n\n');
  const isEmpty =
    members.length === 1 && first.is('pass_statement') && lineEnd(text, first.end) === first.end;
  if (isEmpty) return applySplices(text, [replacing(first, methods.trimStart())]);
  const end = lineEnd(text, text.slice(0, first.parent.end).trimEnd().length);
  return applySplices(text, [insertion(end, `\n\n${methods}`)]);
}

/** A person's `setUp` would change the new tests, unless Ghost's tests stand beside it already. */
function holdsOnlyTests(members: Node[]): boolean {
  const [first] = members;
  if (!first || !startsLine(first.source, first.start)) return false;
  const comments = first.parent?.parent?.descendants('comment') ?? [];
  if (comments.some(({ text }) => text.startsWith('# ghost:'))) return true;
  return members.every((one) => isTestFunction(one) || isDocstring(one) || one.is('pass_statement'));
}

function nameTestedModule(text: string, imports: Import[]): string {
  const imported = imports.find((one) => !isStandard(one.module))?.module.split('.');
  return imported?.at(-1) ?? /(\w+)\.py$/.exec(readHeader(text) ?? '')?.[1] ?? 'ghost';
}

function enclose(blocks: string[], subject: string, text: string, dialect: Dialect): string {
  const words = snakeCase(subject.replace(/(?<=[a-z])(?=[A-Z])/g, '_'))
    .split('_')
    .map(capitalise);
  const name = freshName(`Test${words.join('')}`, collectIdentifiers(text), moduleSyntax.numbered);
  const methods = blocks.map((block) => indented(block)).join('\n\n');
  return `class ${name}(${dialect.testCase?.local ?? 'unittest.TestCase'}):\n${methods}`;
}

function appendAtTop(text: string, blocks: string[], dialect: Dialect): string {
  const main = parse(text).children.findLast(isMainBlock);
  if (!main) return appendBlocks(text, blocks, moduleSyntax.gap);
  const at = startWithComments(outline(text, dialect), main.start);
  return applySplices(text, [insertion(at, blocks.map((block) => block + moduleSyntax.gap).join(''))]);
}

function outline(text: string, dialect: Dialect): ModuleOutline {
  const root = parse(text);
  const found: ModuleOutline = {
    text,
    parses: syntaxError(text) === undefined,
    tests: [],
    imports: [],
    support: [],
    comments: root
      .descendants('comment')
      .filter(({ start }) => startsLine(text, start))
      .map((comment) => ({ ...trimRange(comment), words: comment.text.slice(1).trim() })),
    hasPrologue: false,
  };
  for (const statement of root.children) {
    const { start, end, text: code } = statement;
    const imports = readImport(statement);
    const isEditable = statement
      .descendants('comment')
      .every((comment) => latePragmaPattern.test(comment.text));
    if (isDocstring(statement)) {
      found.hasPrologue = true;
    } else if (imports?.[0]) {
      const order = rankImport(imports[0], dialect);
      found.imports.push({ start, code, imports, isEditable, ...order, ...readPragma(text, end) });
    } else if (/^sys\.path\.(insert|append)\(/.test(code)) {
      const { uses } = readNodeNames(statement);
      found.imports.push({ start, end, isEditable, ...importRootOrder(code), uses });
    } else if (isTestFunction(statement)) found.tests.push(readTest(statement, []));
    else if (isTestClass(statement)) addClass(statement, found);
    else found.support.push(readPiece(statement));
  }
  return found;
}

/** Ghost's own comment behind an import goes wherever the import does. */
function readPragma(text: string, end: number): { end: number; pragma?: string } {
  const rest = text.slice(end, lineEnd(text, end));
  return latePragmaPattern.exec(rest)?.index === 0 ? { end: end + rest.length, pragma: rest } : { end };
}

/** The class counts as support that declares nothing, so that no test takes it along. */
function addClass(statement: Node, found: ModuleOutline): void {
  const { start, end, text: code } = statement;
  const members = listBodyStatements(statement);
  const group = { start, end, memberCount: members.length, marks: [] };
  const tests = members.filter(isTestFunction);
  found.tests.push(...tests.map((test) => readTest(test, [group])));
  const others = members.filter((member) => !tests.includes(member) && !member.is('pass_statement'));
  const heads = [...statement.children, ...skipDecorators(statement).children].filter((one) =>
    one.is('decorator', 'argument_list'),
  );
  const uses = [...heads, ...others].flatMap((node) => readNodeNames(node).uses);
  const isBare = others.length === 0 && (tests.length > 0 || statement.descendants('comment').length === 0);
  found.support.push({ start, end, code, binds: [], uses, groups: [], role: isBare ? 'scaffold' : 'other' });
}

function readTest(statement: Node, groups: OutlineGroup[]): OutlineTest {
  const name = readDefinedName(statement);
  return { ...readPiece(statement), role: 'test', groups, name, line: statement.line };
}

function readPiece(statement: Node): Piece {
  const range = trimRange(statement);
  const names = readNodeNames(statement);
  const role = names.binds.length > 0 ? 'declaration' : 'other';
  return { ...range, ...names, code: dedentNode(statement, range), groups: [], role };
}

function trimRange({ start, text }: Node): TextRange {
  return { start, end: start + text.trimEnd().length };
}
