// Reads a JavaScript test file, and gives the shared editor what it needs to change one.
import { ts } from 'ts-morph';
import type { Import } from '../../../contracts/cases.js';
import type { Dialect, FoundTest } from '../../../contracts/test-syntax.js';
import { startsLine } from '../../common/tests/lines.js';
import type { ModuleOutline, ModuleSyntax } from '../../common/tests/module/syntax.js';
import type { LineComment, Piece } from '../../common/tests/outline.js';
import { parseSource, parses } from '../syntax.js';
import { findLine, listChildren, listComments, toRange } from '../tree.js';
import { fingerprint } from './fingerprint.js';
import { describeOrigin, frameworkImports, isShouldSetUp } from './framework.js';
import { importLines, rankImport, readAllImports, readImport } from './imports.js';
import { globalName } from './paths.js';
import { readNames, readNodeNames, rename } from './scope.js';
import { readTestCall, withSuffix } from './test-call.js';
import { dedentNode, indented } from './write-code.js';

export const moduleSyntax: ModuleSyntax = {
  commentMark: '//',
  gap: '\n\n',
  imports: {
    gap: '\n',
    origin: describeOrigin,
    write: importLines,
    framework: frameworkImports,
    // It names no rule, since ESLint fails on one that the configuration does not load.
    filePragma: '/* eslint-disable -- Imports stand beside their tests, so that branches merge. */',
  },
  // Only Babel moves these up, and a CommonJS project may run without it.
  precedesImports: (code, { modules }) => modules === 'commonjs' && /^jest\.mock\(/.test(code),
  outline,
  names: readNames,
  rename,
  numbered: (name, count) => `${name}${count}`,
  qualifyBuiltin(name) {
    const isGlobal = name in globalThis || ['test', 'it', 'expect'].includes(name);
    return isGlobal ? { reference: `globalThis.${name}`, imports: [] } : undefined;
  },
  indent: indented,
  fingerprint,
  withSuffix,
};

function outline(text: string, dialect: Dialect): ModuleOutline {
  const source = parseSource(`test${dialect.extension}`, text);
  const comments = listComments(source);
  const found: ModuleOutline = {
    text,
    parses: parses(source),
    tests: [],
    imports: [],
    support: [],
    comments: selectLineComments(text, comments),
    hasPrologue: false,
  };
  const imports = readAllImports(source);
  for (const statement of source.statements) {
    const range = toRange(statement);
    const imported = readImport(statement);
    const last = imported?.imports.at(-1);
    if (ts.isExpressionStatement(statement) && ts.isStringLiteral(statement.expression)) {
      found.hasPrologue = true;
    } else if (imported && last) {
      const isEditable = imported.whole && !comments.some(({ pos }) => pos > range.start && pos < range.end);
      const code = statement.getText();
      found.imports.push({
        ...range,
        code,
        imports: imported.imports,
        isEditable,
        ...rankImport(last, dialect),
      });
    } else if (!ts.isEmptyStatement(statement)) {
      const piece = { ...range, code: dedentNode(statement), groups: [], ...readNodeNames(statement) };
      const call = readTestCall(statement, imports);
      const line = text.slice(0, range.start).split('\n').length;
      if (call?.kind === 'test') found.tests.push({ ...piece, role: 'test', name: call.title, line });
      else found.support.push({ ...piece, role: chooseRole(statement, piece.binds, imports) });
    }
  }
  return found;
}

function selectLineComments(text: string, comments: ts.CommentRange[]): LineComment[] {
  return comments
    .filter(({ kind, pos }) => kind === ts.SyntaxKind.SingleLineCommentTrivia && startsLine(text, pos))
    .map(({ pos, end }) => ({ start: pos, end, words: text.slice(pos + '//'.length, end).trim() }));
}

function chooseRole(statement: ts.Statement, binds: string[], imports: Import[]): Piece['role'] {
  if (mocksModule(statement, imports) || isShouldSetUp(statement.getText())) return 'ambient';
  return binds.length > 0 ? 'declaration' : 'other';
}

type GroupedTest = Pick<FoundTest, 'name' | 'line' | 'code'>;

/** The tests in a `describe`, a loop or any other statement. What a test holds is part of that test. */
export function listGrouped(text: string, dialect: Dialect): GroupedTest[] {
  const source = parseSource(`test${dialect.extension}`, text);
  const imports = readAllImports(source);
  const found: GroupedTest[] = [];
  const nodes = listChildren(source);
  for (const node of nodes) {
    const call = readTestCall(node, imports);
    if (call?.kind !== 'test') {
      for (const child of listChildren(node)) nodes.push(child);
    } else if (node.parent !== source) {
      found.push({ name: call.title, line: findLine(node), code: node.getText() });
    }
  }
  return found;
}

export function isModuleMock(name: string | undefined): boolean {
  return /^((vi|jest)\.(mock|doMock|unmock|setMock|unstable_mockModule)|mock\.module)$/.test(name ?? '');
}

export function mocksModule(statement: ts.Node, imports: Import[]): boolean {
  if (!ts.isExpressionStatement(statement) || !ts.isCallExpression(statement.expression)) return false;
  return isModuleMock(globalName(statement.expression.expression, imports));
}
