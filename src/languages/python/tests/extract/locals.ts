// Takes a method out of its class: `self.cart` becomes `cart`, and the members that it uses come along.

import { joinLines } from '../../../common/tests/extract/repairs.js';
import { followUses, freshName } from '../../../common/tests/names.js';
import { applySplices } from '../../../common/tests/splice.js';
import { moduleSyntax } from '../module-syntax.js';
import type { Node } from '../parse.js';
import { parse } from '../parse.js';
import { findVariables } from '../scope.js';
import { isFunction } from '../test-function.js';
import { asExpression, readDefinedName } from '../tree.js';
import { dedentNode, replacing } from '../write-code.js';
import { splitFunction, splitMethod, writeFunction } from './function-parts.js';

export function withLocals(body: string, members: Node[]): string {
  const needed = findUsedMembers(body, members);
  const all = [body, ...needed.map(readMemberCode)];
  const taken = new Set(all.flatMap((code) => findVariables(parse(code)).map((name) => name.text)));
  const assigned = all.flatMap(listAssignedKeys).filter((key) => !/^(assert[A-Z]|fail)/.test(key));
  const keys = [...needed.map(readMemberName), ...assigned];
  const locals = new Map(keys.map((key) => [key, freshName(key, taken, moduleSyntax.numbered)]));
  const local = (key: string) => locals.get(key) ?? key;
  const declarations = needed.map((member) => {
    const name = local(readMemberName(member));
    const code = readMemberCode(member);
    if (!isFunction(member)) return `${name} = ${code}`;
    const shared = [...new Set(listAssignedKeys(code))].map(local);
    const inner = joinLines(shared.length > 0 ? `nonlocal ${shared.join(', ')}` : '', code);
    const definition = writeFunction({ ...splitMethod(member), name, body: inner });
    return joinLines(...shared.map((one) => `${one} = None`), `\n${definition}\n`);
  });
  const whole = joinLines(...declarations, body)
    .trimStart()
    .replaceAll('\n\n\ndef ', '\n\ndef ');
  const uses = findOwnAttributes(whole).filter((node) => locals.has(readKey(node)));
  const splices = uses.map((node) => replacing(node, local(readKey(node))));
  return applySplices(whole, splices);
}

function findUsedMembers(body: string, members: Node[]): Node[] {
  const listUses = (code: string) => findOwnAttributes(code).map(readKey);
  const pieces = members.map((node) => ({
    node,
    binds: [readMemberName(node)],
    uses: listUses(dedentNode(node)),
  }));
  return followUses(listUses(body), pieces).pieces.map(({ node }) => node);
}

function findOwnAttributes(code: string): Node[] {
  return parse(code)
    .descendants('attribute')
    .filter(
      (node) => /^(self|cls)$/.test(node.children[0]?.text ?? '') && !node.ancestor('class_definition'),
    );
}

function listAssignedKeys(code: string): string[] {
  return findOwnAttributes(code)
    .filter((node) => node.role === 'left' || node.parent?.is('pattern_list', 'as_pattern_target'))
    .map(readKey);
}

const readKey = (attribute: Node) => attribute.field('attribute')?.text ?? '';
const readMemberName = (member: Node) =>
  readDefinedName(member) || (asExpression(member)?.field('left')?.text ?? '');
const readMemberCode = (member: Node) =>
  isFunction(member) ? splitFunction(member).body : (asExpression(member)?.field('right')?.text ?? '');
