import type { Import } from '../../../../contracts/cases.js';
import type { TestCode } from '../../../../contracts/test-syntax.js';
import { cutLines } from '../../../common/tests/lines.js';
import { neededBy } from '../../../common/tests/suite-syntax.js';
import { readImport } from '../imports.js';
import { stringOf } from '../literals.js';
import { parse } from '../parse.js';
import { namesOf } from '../scope.js';
import { definitionOf, parseExpression } from '../tree.js';
import { type Draft, lines, writeFunction } from './draft.js';

/** One test that holds the variables that it needs. Functions, classes and what they need are its support. */
export function assemble(draft: Draft, imports: Import[]): TestCode {
  const asked = draft.decorators.filter((one) => one.includes('mark.usefixtures('));
  const fixtures = asked
    .flatMap((one) => parseExpression(one)?.descendants('string') ?? [])
    .map((name) => stringOf(name) ?? '');
  const statements = parse(draft.body).children;
  // Imports in the body are repaired with the others.
  const local = statements.flatMap((statement) => readImport(statement) ?? []);
  const idle = statements.filter((one) => readImport(one));
  const own = {
    ...draft,
    decorators: draft.decorators.filter((one) => !asked.includes(one)),
    parameters: [...new Set([...draft.parameters, ...fixtures])],
    body: idle.reduceRight((text, statement) => cutLines(text, statement), draft.body).trimEnd(),
  };
  const pieces = piecesOf(draft.around);
  const uses = namesOf(writeFunction(own)).uses;
  const needed = neededBy(uses, pieces).pieces;
  const definitions = needed.filter((piece) => piece.defines);
  const outside = [...definitions, ...own.decorators.map(namesOf)].flatMap((piece) => piece.uses);
  const declaredGlobal = /^\s*global /m.test(own.body) ? needed : [];
  const support = new Set([...definitions, ...declaredGlobal, ...neededBy(outside, pieces).pieces]);

  const body = lines(...needed.filter((piece) => !support.has(piece)).map((piece) => piece.code), own.body);
  return {
    name: draft.name,
    code: writeFunction({ ...own, body }),
    imports: [...local, ...imports],
    support: needed.filter((piece) => support.has(piece)).map((piece) => piece.code),
  };
}

/** A statement such as `cart.add(1)` goes wherever `cart` goes. */
function piecesOf(around: string[]) {
  const pieces = around
    .filter((code) => !code.startsWith('print('))
    .map((code) => {
      const [statement] = parse(code).children;
      return {
        code,
        ...namesOf(code),
        defines: !!statement && definitionOf(statement).is('function_definition', 'class_definition'),
      };
    });
  const variables = pieces.filter((piece) => !piece.defines).flatMap((piece) => piece.binds);
  return pieces.map((piece) =>
    piece.binds.length > 0
      ? piece
      : { ...piece, binds: piece.uses.filter((name) => variables.includes(name)) },
  );
}
