// Reads the outline of a Python test file.

import type { Dialect } from '../../../contracts/toolchain.js';
import { startsLine } from '../../common/tests/lines.js';
import type { ModuleOutline } from '../../common/tests/module/syntax.js';
import type { OutlineTest, Piece, TestGroup } from '../../common/tests/outline.js';
import type { Range } from '../../common/tests/splice.js';
import { importRootOrder, orderOf, readImport } from './imports.js';
import type { Node } from './node.js';
import { parse, syntaxError } from './parse.js';
import { namesIn } from './scope.js';
import { isTestClass, isTestFunction } from './test-function.js';
import { bodyOf, definitionOf, isDocstring, nameOf } from './tree.js';
import { codeOf } from './write-code.js';

export function outline(text: string, dialect: Dialect): ModuleOutline {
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
    const isEditable = statement.descendants('comment').length === 0;
    if (isDocstring(statement)) {
      found.hasPrologue = true;
    } else if (imports?.[0]) {
      found.imports.push({ start, end, code, imports, isEditable, ...orderOf(imports[0], dialect) });
    } else if (/^sys\.path\.(insert|append)\(/.test(code)) {
      found.imports.push({ start, end, isEditable, ...importRootOrder(code), uses: namesIn(statement).uses });
    } else if (isTestFunction(statement)) found.tests.push(readTest(statement, []));
    else if (isTestClass(statement)) addClass(statement, found);
    else found.support.push(readPiece(statement));
  }
  return found;
}

/** The class counts as support that declares nothing, so that no test takes it along. */
function addClass(statement: Node, found: ModuleOutline): void {
  const { start, end, text: code } = statement;
  const members = bodyOf(statement);
  const group = { start, end, memberCount: members.length, marks: [] };
  const tests = members.filter(isTestFunction);
  found.tests.push(...tests.map((test) => readTest(test, [group])));
  const others = members.filter((member) => !tests.includes(member) && !member.is('pass_statement'));
  const heads = [...statement.children, ...definitionOf(statement).children].filter((one) =>
    one.is('decorator', 'argument_list'),
  );
  const uses = [...heads, ...others].flatMap((node) => namesIn(node).uses);
  const isEmpty = others.length === 0 && (tests.length > 0 || statement.descendants('comment').length === 0);
  found.support.push({
    start,
    end,
    code,
    binds: [],
    uses,
    holders: [],
    role: isEmpty ? 'scaffold' : 'other',
  });
}

function readTest(statement: Node, holders: TestGroup[]): OutlineTest {
  const line = statement.source.slice(0, statement.start).split('\n').length;
  return { ...readPiece(statement), role: 'test', holders, name: nameOf(statement), line };
}

function readPiece(statement: Node): Piece {
  const range = trimRange(statement);
  const names = namesIn(statement);
  const role = names.binds.length > 0 ? 'declaration' : 'other';
  return { ...range, ...names, code: codeOf(statement, range), holders: [], role };
}

function trimRange({ start, text }: Node): Range {
  return { start, end: start + text.trimEnd().length };
}
