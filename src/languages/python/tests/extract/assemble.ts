// Makes one test that holds the variables that it needs. Functions, classes and what they need are its support.
import type { Import } from '../../../../contracts/cases.js';
import type { TestCode } from '../../../../contracts/test-syntax.js';
import { cutAll, joinLines, tieToVariables } from '../../../common/tests/extract/repairs.js';
import { followUses } from '../../../common/tests/names.js';
import { readImport } from '../imports.js';
import { readString } from '../literals.js';
import { parse } from '../parse.js';
import { readNames } from '../scope.js';
import { parseExpression } from '../tree.js';
import { isDefinition, type LooseTest, writeFunction } from './function-parts.js';

export function assemble(draft: LooseTest, imports: Import[]): TestCode {
  const asked = draft.decorators.filter((one) => one.includes('mark.usefixtures('));
  const fixtures = asked
    .flatMap((one) => parseExpression(one)?.descendants('string') ?? [])
    .map((name) => readString(name) ?? '');
  // Imports in the body are repaired with the others.
  const local = parse(draft.body).children.filter((one) => readImport(one));
  const own = {
    ...draft,
    decorators: draft.decorators.filter((one) => !asked.includes(one)),
    parameters: [...new Set([...draft.parameters, ...fixtures])],
    body: cutAll(draft.body, local),
  };
  const pieces = readPieces(draft.around);
  const needed = followUses(readNames(writeFunction(own)).uses, pieces).pieces;
  const definitions = needed.filter((piece) => piece.defines);
  const outside = [...definitions, ...own.decorators.map(readNames)].flatMap((piece) => piece.uses);
  const declaredGlobal = /^\s*global /m.test(own.body) ? needed : [];
  const support = new Set([...definitions, ...declaredGlobal, ...followUses(outside, pieces).pieces]);

  const body = joinLines(
    ...needed.filter((piece) => !support.has(piece)).map((piece) => piece.code),
    own.body,
  );
  return {
    name: draft.name,
    code: writeFunction({ ...own, body }),
    imports: [...local.flatMap((one) => readImport(one) ?? []), ...imports],
    support: needed.filter((piece) => support.has(piece)).map((piece) => piece.code),
  };
}

function readPieces(around: string[]) {
  const pieces = around
    .filter((code) => !code.startsWith('print('))
    .map((code) => {
      const [statement] = parse(code).children;
      return { code, ...readNames(code), defines: !!statement && isDefinition(statement) };
    });
  const variables = pieces.filter((piece) => !piece.defines).flatMap((piece) => piece.binds);
  return pieces.map((piece) => tieToVariables(piece, variables));
}
