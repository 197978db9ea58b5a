import type { Node } from 'web-tree-sitter';
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Clue, Path, Scope, Shape } from '../../../contracts/values.js';
import { boolean, callbackOf, integer, listOf, number, string } from '../../common/values/shapes.js';
import { grammar } from '../grammar.js';
import { copies, firstArguments, mutators, namespace, receivers } from './library-uses.js';
import { argumentsOf, children, literalOf, part, unwrap } from './literals.js';
import { shapeOf } from './types.js';

type Reader = (node: Node, scope: Scope) => Clue[];

const fromLoop: Reader = (node) => loop(part(node, 'left'), part(node, 'right'));
const fromCondition: Reader = (node) => is(part(node, 'condition') ?? children(node)[1], boolean, 'hinted');

const readers: Record<string, Reader> = {
  assignment: (node) => [
    ...alias(part(node, 'left'), pathOf(part(node, 'right'))),
    ...changed(part(node, 'left')),
  ],
  delete_statement: (node) => changed(children(node)[0]),
  augmented_assignment: (node) => [...fromOperator(node), ...changed(part(node, 'left'))],
  binary_operator: fromOperator,
  unary_operator: (node) => is(part(node, 'argument'), number),
  comparison_operator: fromComparison,
  for_statement: fromLoop,
  for_in_clause: fromLoop,
  if_statement: fromCondition,
  conditional_expression: fromCondition,
  interpolation: (node) =>
    is(
      children(node)[0],
      /[df,]\}$/.test(part(node, 'format_specifier') ? node.text : '') ? number : string,
      'hinted',
    ),
  subscript: fromSubscript,
  attribute: fromAttribute,
  call: fromCall,
};

export function readClues(symbol: CodeSymbol, text: string, scope: Scope): Clue[] {
  const lineStart = text.lastIndexOf('\n', symbol.span.start) + 1;
  const code = text.slice(lineStart, symbol.span.end);
  // A method keeps its indent, which only parses inside a block.
  return grammar.withTree(/^\s/.test(code) ? `if 1:\n${code}` : code, (root) =>
    root.descendantsOfType(Object.keys(readers)).flatMap((node) => readers[node.type]?.(node, scope) ?? []),
  );
}

function fromOperator(node: Node): Clue[] {
  const sides = [part(node, 'left'), part(node, 'right')];
  const operator = part(node, 'operator')?.text.replace('=', '') ?? '';
  const text = sides.some(
    (side) =>
      side?.type === 'string' ||
      (operator === '+' &&
        side?.type === 'binary_operator' &&
        children(side).some(({ type }) => type === 'string')),
  );
  const sequence = text || sides.some((side) => side?.type === 'list');
  return sides.flatMap((side) => {
    if (operator === '+') return is(side, text ? string : sequence ? listOf() : number, 'hinted');
    if (operator === '*') return sequence ? is(side, integer) : is(side, number, 'hinted');
    if (operator === '%' && text) return [];
    return is(side, ['-', '/', '**'].includes(operator) ? number : integer);
  });
}

function fromComparison(node: Node): Clue[] {
  const operands = children(node);
  return node
    .childrenForFieldName('operators')
    .filter(({ text }, at, all) => all[at - 1]?.text !== text || !text.includes(' '))
    .flatMap(({ text }, at) => {
      const [left, right] = [operands[at], operands[at + 1]];
      if (text.endsWith('in')) {
        const options = right?.type === 'string' ? [right] : children(right).filter(() => !pathOf(right));
        return [...options.flatMap((option) => compared(left, option)), ...is(right, 'sequence')];
      }
      const ordered = /[<>]/.test(text) ? [left, right].flatMap((side) => is(side, number, 'hinted')) : [];
      return [...compared(left, right), ...compared(right, left), ...ordered];
    });
}

function fromSubscript(node: Node): Clue[] {
  const [value, key] = [part(node, 'value'), part(node, 'subscript')];
  if (key?.type === 'string') return [...is(value, { kind: 'record', slots: [] }), ...read(node)];
  const indices =
    key?.type === 'slice' ? children(key).flatMap((bound) => is(bound, integer)) : is(key, integer, 'hinted');
  return [...is(value, 'sequence'), ...indices];
}

function fromAttribute(node: Node): Clue[] {
  const [object, name = ''] = [part(node, 'object'), part(node, 'attribute')?.text];
  if (!part(node.parent ?? undefined, 'function')?.equals(node))
    return name.startsWith('__') ? [] : [...is(object, namespace), ...read(node)];
  const receiver = receivers.get(name);
  const at = pathOf(object);
  const change = mutators.has(name) && object?.text !== 'self' ? changed(object) : [];
  return receiver || !at ? [...is(object, receiver), ...change] : [{ kind: 'method', at, name }, ...change];
}

function fromCall(node: Node, scope: Scope): Clue[] {
  const callee = part(node, 'function');
  const name = callee?.text ?? '';
  const given = argumentsOf(node);
  if (name === 'isinstance') return is(given[0]?.node, shapeOf(given[1]?.node, scope), 'checked');
  const called = callee?.type === 'identifier' ? is(callee, callbackOf(given.length)) : [];
  const passed = given.flatMap(({ name: keyword, node: argument }, position): Clue[] => {
    if (keyword === 'key') return is(argument, callbackOf(1));
    if (name.startsWith('math.')) return is(argument, number);
    if (name.startsWith('re.')) return keyword ? [] : is(argument, string);
    if (name === 'min' || name === 'max')
      return is(argument, given.length > 1 ? number : 'sequence', 'hinted');
    const shape = firstArguments.get(name) ?? firstArguments.get(`.${part(callee, 'attribute')?.text}`);
    if (shape && (position === 0 || name === 'range' || name === 'zip')) return is(argument, shape);
    const [at, path] = [pathOf(argument), pathOf(callee)];
    return at && path ? [{ kind: 'passed', at, callee: path, position: keyword ?? position }] : [];
  });
  return [...called, ...passed, ...(part(callee, 'attribute')?.text === 'get' ? read(node) : [])];
}

function loop(target: Node | undefined, source: Node | undefined): Clue[] {
  const name = source?.type === 'call' ? part(source, 'function')?.text : undefined;
  const given = source && name ? argumentsOf(source).map(({ node }) => node) : [];
  if (name === 'enumerate') return loop(children(target)[1], given[0]);
  if (name === 'zip') return given.flatMap((one, at) => loop(children(target)[at], one));
  return [...is(source, 'sequence'), ...alias(target, pathOf(source)?.concat('[]'))];
}

function alias(target: Node | undefined, of: Path | undefined): Clue[] {
  if (!target || !of) return [];
  if (target.type.includes('pattern')) return children(target).flatMap((item) => alias(item, [...of, '[]']));
  const at = pathOf(target);
  return at ? [{ kind: 'alias', at, of }] : [];
}

function pathOf(wrapped: Node | undefined): Path | undefined {
  const node = unwrap(wrapped);
  switch (node?.type) {
    case 'identifier':
      return [node.text === 'self' ? 'this' : node.text];
    case 'attribute':
      return pathOf(part(node, 'object'))?.concat(part(node, 'attribute')?.text ?? '');
    case 'subscript': {
      const key = part(node, 'subscript');
      const literal = literalOf(key);
      const step = literal?.kind === 'string' ? literal.value : '[]';
      return pathOf(part(node, 'value'))?.concat(key?.type === 'slice' ? [] : step);
    }
    case 'call': {
      const [callee, first] = [part(node, 'function'), argumentsOf(node)[0]?.node];
      if (copies.has(callee?.text ?? '')) return pathOf(first);
      const key = /^(get|pop)$/.test(part(callee, 'attribute')?.text ?? '') ? literalOf(first) : undefined;
      return key?.kind === 'string' ? pathOf(part(callee, 'object'))?.concat(key.value) : undefined;
    }
    default:
      return undefined;
  }
}

function is(
  node: Node | undefined,
  shape?: Shape | 'sequence',
  evidence: 'checked' | 'used' | 'hinted' = 'used',
): Clue[] {
  const at = pathOf(node);
  if (!at || !shape) return [];
  return [shape === 'sequence' ? { kind: shape, at } : { kind: 'is', at, shape, evidence }];
}

function read(node: Node): Clue[] {
  const at = pathOf(node);
  return at ? [{ kind: 'read', at }] : [];
}

function changed(target: Node | undefined): Clue[] {
  if (target?.type.includes('pattern')) return children(target).flatMap(changed);
  const at = pathOf(target);
  return at ? [{ kind: 'changed', at }] : [];
}

function compared(node: Node | undefined, other: Node | undefined): Clue[] {
  const [at, value] = [pathOf(node), literalOf(other)];
  return at && value ? [{ kind: 'compared', at, value }] : [];
}
