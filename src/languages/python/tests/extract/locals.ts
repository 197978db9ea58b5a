import { freshName } from '../../../common/tests/rename.js';
import { applySplices } from '../../../common/tests/splice.js';
import type { Node } from '../node.js';
import { parse } from '../parse.js';
import { variablesIn } from '../scope.js';
import { suite } from '../suite.js';
import { isFunction } from '../test-function.js';
import { expressionOf, nameOf } from '../tree.js';
import { codeOf, replacing } from '../write-code.js';
import { lines, partsOf, withoutSelf, writeFunction } from './draft.js';

/** `self.cart` becomes `cart`, and the methods and attributes of the class that are used come along. */
export function withLocals(body: string, members: Node[]): string {
  const attributes = (code: string) =>
    parse(code)
      .descendants('attribute')
      .filter(
        (node) => /^(self|cls)$/.test(node.children[0]?.text ?? '') && !node.ancestor('class_definition'),
      );
  const keyOf = (node: Node) => node.field('attribute')?.text ?? '';
  const assigned = (code: string) =>
    attributes(code)
      .filter((node) => node.role === 'left' || node.parent?.is('pattern_list', 'as_pattern_target'))
      .map(keyOf);
  const pieces = members.map((member) => ({
    name: nameOf(member) || (expressionOf(member)?.field('left')?.text ?? ''),
    member,
  }));
  const used = new Set(attributes(body).map(keyOf));
  for (const key of used) {
    for (const { name, member } of pieces)
      if (name === key) for (const node of attributes(codeOf(member))) used.add(keyOf(node));
  }
  const needed = pieces.filter(({ name }) => used.has(name));
  const all = [
    body,
    ...needed.map(({ member }) =>
      isFunction(member) ? partsOf(member).body : (expressionOf(member)?.field('right')?.text ?? ''),
    ),
  ];
  const taken = new Set(all.flatMap((code) => variablesIn(parse(code)).map((name) => name.text)));
  const own = [...needed.map(({ name }) => name), ...all.flatMap(assigned)].filter(
    (key) => !/^(assert[A-Z]|fail)/.test(key) || needed.some(({ name }) => name === key),
  );
  const locals = new Map(own.map((key) => [key, freshName(key, taken, suite.numbered)]));
  const local = (key: string) => locals.get(key) ?? key;
  const declarations = needed.map(({ name, member }, index) => {
    const code = all[index + 1] ?? '';
    if (!isFunction(member)) return `${local(name)} = ${code}`;
    const shared = [...new Set(assigned(code))].map(local);
    const inner = lines(shared.length > 0 ? `nonlocal ${shared.join(', ')}` : '', code);
    return lines(
      ...shared.map((one) => `${one} = None`),
      `\n${writeFunction({ ...withoutSelf(partsOf(member)), name: local(name), body: inner })}\n`,
    );
  });
  const whole = lines(...declarations, body)
    .trimStart()
    .replaceAll('\n\n\ndef ', '\n\ndef ');
  return applySplices(
    whole,
    attributes(whole)
      .filter((node) => locals.has(keyOf(node)))
      .map((node) => replacing(node, local(keyOf(node)))),
  );
}
