import type { Dialect } from '../../../contracts/toolchain.js';
import { startsLine } from '../../common/tests/lines.js';
import type { Outline, Piece, SupportPiece, TestPiece } from '../../common/tests/suite-syntax.js';
import { importRootOrder, orderOf, readImport } from './imports.js';
import type { Node } from './node.js';
import { parse, syntaxError } from './parse.js';
import { namesIn } from './scope.js';
import { isTestClass, isTestFunction } from './test-function.js';
import { bodyOf, definitionOf, isDocstring, nameOf } from './tree.js';
import { codeOf } from './write-code.js';

export function outline(written: string, dialect: Dialect): Outline {
  const root = parse(written);
  const found: Outline = {
    parses: syntaxError(written) === undefined,
    tests: [],
    imports: [],
    support: [],
    comments: root
      .descendants('comment')
      .filter((comment) => startsLine(written, comment.start))
      .map(({ start, text }) => ({ start, end: start + text.trimEnd().length })),
    prologueEnd: 0,
  };
  for (const statement of root.children) {
    const { start, end, text: code } = statement;
    const imports = readImport(statement);
    const plain = statement.descendants('comment').length === 0;
    if (isDocstring(statement)) found.prologueEnd = end;
    else if (imports?.[0])
      found.imports.push({ start, end, code, imports, plain, ...orderOf(imports[0], dialect) });
    else if (/^sys\.path\.(insert|append)\(/.test(code)) {
      found.imports.push({ start, end, plain, ...importRootOrder(code), uses: namesIn(statement).uses });
    } else if (isTestFunction(statement)) found.tests.push(testPiece(statement));
    else if (isTestClass(statement)) addClass(statement, found);
    else found.support.push(supportPiece(statement));
  }
  return found;
}

function addClass(statement: Node, found: Outline): void {
  const members = bodyOf(statement);
  const holder = { start: statement.start, end: statement.end, members: members.length };
  const tests = members.filter(isTestFunction);
  found.tests.push(...tests.map((test) => ({ ...testPiece(test), holder })));
  const others = members.filter((member) => !tests.includes(member) && !member.is('pass_statement'));
  const heads = [...statement.children, ...definitionOf(statement).children].filter((one) =>
    one.is('decorator', 'argument_list'),
  );
  const empty = others.length === 0 && (tests.length > 0 || statement.descendants('comment').length === 0);
  found.support.push({
    ...holder,
    code: statement.text,
    binds: [nameOf(statement)],
    uses: [...heads, ...others].flatMap((node) => namesIn(node).uses),
    role: empty ? 'scaffold' : 'other',
  });
}

function testPiece(statement: Node): TestPiece {
  const line = statement.source.slice(0, statement.start).split('\n').length;
  return { ...pieceOf(statement), name: nameOf(statement), line };
}

function supportPiece(statement: Node): SupportPiece {
  const piece = pieceOf(statement);
  return { ...piece, role: piece.binds.length > 0 ? 'declaration' : 'other' };
}

function pieceOf(statement: Node): Piece {
  const range = { start: statement.start, end: statement.start + statement.text.trimEnd().length };
  return { ...range, code: codeOf(statement, range), ...namesIn(statement) };
}
