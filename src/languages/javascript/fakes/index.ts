// Gathers JavaScript's `FakeSyntax`.
import { ts } from 'ts-morph';
import type { DeclaredMember, FakeSyntax } from '../../../contracts/fakes.js';
import { parseSource } from '../syntax.js';
import { writeMember } from '../values/write.js';
import { lookAtMock, readCalls, writeArgument, writeFake, writeInline } from './mocks.js';
import {
  findTransport,
  lookAtRequest,
  lookAtWholeRequests,
  variables,
  writePin,
  writeTransport,
} from './surroundings.js';

export const fakes: FakeSyntax = {
  readMembers,
  writeInline,
  writeFake,
  writeArgument,
  writeMember,
  lookAtMock: (mock, _method, dialect) => lookAtMock(mock, dialect),
  readCalls,
  findTransport,
  writeTransport,
  lookAtWholeRequests,
  lookAtRequest,
  variables,
  writePin,
};

function readMembers(text: string): ReturnType<FakeSyntax['readMembers']> {
  const [declaration] = parseSource('type.ts', text).statements;
  if (!declaration || !(ts.isClassDeclaration(declaration) || ts.isInterfaceDeclaration(declaration)))
    return { members: [], bases: [] };
  const clauses =
    declaration.heritageClauses?.filter(({ token }) => token === ts.SyntaxKind.ExtendsKeyword) ?? [];
  return {
    members: [...declaration.members].flatMap(readMember),
    bases: clauses.flatMap(({ types }) => types.map((base) => base.getText())),
  };
}

function readMember(member: ts.ClassElement | ts.TypeElement): DeclaredMember[] {
  const isTyped =
    ts.isFunctionLike(member) || ts.isPropertyDeclaration(member) || ts.isPropertySignature(member);
  if (!isTyped || !member.name) return [];
  const written = member.type?.getText();
  const promised = written && /^Promise<(.*)>$/s.exec(written)?.[1];
  const isAsync = (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Async) !== 0;
  return [{ name: member.name.getText(), async: isAsync || Boolean(promised), type: promised ?? written }];
}
