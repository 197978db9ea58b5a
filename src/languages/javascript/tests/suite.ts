import { ts } from 'ts-morph';
import type { Import } from '../../../contracts/cases.js';
import type { Dialect } from '../../../contracts/toolchain.js';
import { appendBlocks } from '../../common/tests/edit-suite.js';
import { startsLine } from '../../common/tests/lines.js';
import type { Outline, SuiteSyntax, SupportPiece } from '../../common/tests/suite-syntax.js';
import { parseSource } from '../syntax.js';
import { fingerprint } from './fingerprint.js';
import { frameworkImports, isShouldSetUp, originOf } from './framework.js';
import { importLines, orderOf, readImport } from './imports.js';
import { parses } from './parse.js';
import { globalName } from './paths.js';
import { namesIn, namesOf, rename } from './scope.js';
import { readTestCall, withSuffix } from './test-call.js';
import { commentsOf } from './tokens.js';
import { rangeOf } from './tree.js';
import { codeOf, indented } from './write-code.js';

export const suite: SuiteSyntax = {
  commentMark: '//',
  gap: '\n\n',
  importGap: '\n',
  emptyBody: '',
  // Only Babel moves these up, and a CommonJS project may run without it.
  precedesImports: (code, { modules }) => modules === 'commonjs' && /^jest\.mock\(/.test(code),
  outline,
  names: namesOf,
  rename,
  numbered: (name, count) => `${name}${count}`,
  builtIn: (name) =>
    name in globalThis || ['test', 'it', 'expect'].includes(name)
      ? { reference: `globalThis.${name}`, imports: [] }
      : undefined,
  indent: indented,
  fingerprint,
  withSuffix,
  frameworkImports,
  scaffolding: () => ({ imports: [], lines: [] }),
  origin: originOf,
  importLines,
  append: (text, blocks) => appendBlocks(text, blocks, '\n\n'),
};

function outline(text: string, dialect: Dialect): Outline {
  const source = parseSource(`test${dialect.extension}`, text);
  const comments = commentsOf(source);
  const found: Outline = {
    parses: parses(source),
    tests: [],
    imports: [],
    support: [],
    comments: comments
      .filter(({ kind, pos }) => kind === ts.SyntaxKind.SingleLineCommentTrivia && startsLine(text, pos))
      .map(({ pos, end }) => ({ start: pos, end })),
    prologueEnd: 0,
  };
  const imports = source.statements.flatMap((statement) => readImport(statement)?.imports ?? []);
  for (const statement of source.statements) {
    const range = rangeOf(statement);
    const imported = readImport(statement);
    const [first] = imported?.imports ?? [];
    if (ts.isExpressionStatement(statement) && ts.isStringLiteral(statement.expression)) {
      found.prologueEnd = statement.end;
    } else if (imported && first) {
      const plain = imported.whole && !comments.some(({ pos }) => pos > range.start && pos < range.end);
      const order = orderOf(imported.imports.at(-1) ?? first, dialect);
      found.imports.push({ ...range, code: statement.getText(), imports: imported.imports, plain, ...order });
    } else if (!ts.isEmptyStatement(statement)) {
      const piece = { ...range, code: codeOf(statement), ...namesIn(statement) };
      const call = readTestCall(statement, imports);
      const line = text.slice(0, range.start).split('\n').length;
      if (call?.kind === 'test') found.tests.push({ ...piece, name: call.title, line });
      else found.support.push({ ...piece, role: roleOf(statement, piece.binds, imports) });
    }
  }
  return found;
}

function roleOf(statement: ts.Statement, binds: string[], imports: Import[]): SupportPiece['role'] {
  if (mocksModule(statement, imports) || isShouldSetUp(statement.getText())) return 'ambient';
  return binds.length > 0 ? 'declaration' : 'other';
}

export function isModuleMock(name: string | undefined): boolean {
  return /^((vi|jest)\.(mock|doMock|unmock|setMock|unstable_mockModule)|mock\.module)$/.test(name ?? '');
}

export function mocksModule(statement: ts.Node, imports: Import[]): boolean {
  if (!ts.isExpressionStatement(statement) || !ts.isCallExpression(statement.expression)) return false;
  return isModuleMock(globalName(statement.expression.expression, imports));
}
