// Reads what a Python body does with its variables, which shows their types where none are declared.
import type { Node } from 'web-tree-sitter';
import type { CodeSymbol } from '../../../contracts/code-model.js';
import { type AccessPath, answerStep, type TypeScope, type Usage } from '../../../contracts/values.js';
import * as shapes from '../../common/values/shapes.js';
import { isOfVariable, keepIfAnswer, UsageBuilder } from '../../common/values/usages.js';
import { grammar } from '../grammar.js';
import { findArrayArgument, findArrayWithMember } from './arrays.js';
import { copies, firstArguments, mutators, namespace, receivers } from './library.js';
import { children, part, readArguments, readLiteral, unwrap } from './literals.js';
import { readTypeNode } from './types.js';

const usage = new UsageBuilder(readPath, readLiteral);
const givesText = /\.(lower|upper|casefold|strip)\(\)$/;

/** By the type of node. */
const readers: Record<string, (node: Node, scope: TypeScope) => Usage[]> = {
  assignment: (node) => [
    ...fromBinding(part(node, 'left'), readPath(part(node, 'right'))),
    ...fromChange(part(node, 'left')),
  ],
  delete_statement: (node) => fromChange(children(node)[0]),
  augmented_assignment: (node) => [...fromOperator(node), ...fromChange(part(node, 'left'))],
  binary_operator: fromOperator,
  unary_operator: (node) => usage.is(part(node, 'argument'), shapes.number),
  comparison_operator: fromComparison,
  for_statement: fromFor,
  for_in_clause: fromFor,
  if_statement: fromCondition,
  conditional_expression: fromCondition,
  interpolation: fromInterpolation,
  subscript: fromSubscript,
  attribute: fromAttribute,
  call: fromCall,
};

export function readUsages(symbol: CodeSymbol, text: string, scope: TypeScope): Usage[] {
  return readAllUsages(symbol, text, scope).filter(isOfVariable);
}

export function readAllUsages(symbol: CodeSymbol, text: string, scope: TypeScope): Usage[] {
  return withDefinition(symbol, text, (root) =>
    root.descendantsOfType(Object.keys(readers)).flatMap((node) => readers[node.type]?.(node, scope) ?? []),
  );
}

export function withDefinition<T>(symbol: CodeSymbol, text: string, read: (root: Node) => T): T {
  const lineStart = text.lastIndexOf('\n', symbol.span.start) + 1;
  const code = text.slice(lineStart, symbol.span.end);
  // A method keeps its indent, which only parses inside a block.
  return grammar.withTree(/^\s/.test(code) ? `if 1:\n${code}` : code, read);
}

function fromCondition(node: Node): Usage[] {
  return usage.is(part(node, 'condition') ?? children(node)[1], shapes.boolean, 'hinted');
}

/** `{total:.2f}` formats a number. */
function fromInterpolation(node: Node): Usage[] {
  const isNumber = part(node, 'format_specifier') && /[df,]\}$/.test(node.text);
  return usage.is(children(node)[0], isNumber ? shapes.number : shapes.string, 'hinted');
}

function fromOperator(node: Node): Usage[] {
  const sides = [part(node, 'left'), part(node, 'right')];
  const operator = part(node, 'operator')?.text.replace('=', '') ?? '';
  const isString = (side?: Node) => side?.type === 'string';
  const joinsString = (side?: Node) => side?.type === 'binary_operator' && children(side).some(isString);
  const hasString = sides.some(isString);
  const hasList = sides.some((side) => side?.type === 'list');
  return sides.flatMap((side) => {
    if (operator === '+') {
      if (hasString || sides.some(joinsString)) return usage.is(side, shapes.string, 'hinted');
      return usage.is(side, hasList ? shapes.list() : shapes.number, 'hinted');
    }
    if (operator === '*' && !hasString && !hasList) return usage.is(side, shapes.number, 'hinted');
    if (operator === '%' && hasString) return [];
    return usage.is(side, ['-', '/', '**'].includes(operator) ? shapes.number : shapes.integer);
  });
}

function fromComparison(node: Node): Usage[] {
  const operands = children(node);
  // The grammar gives an operator of two words, such as `not in`, twice.
  const operators = node
    .childrenForFieldName('operators')
    .filter(({ text }, at, all) => all[at - 1]?.text !== text || !text.includes(' '));
  return operators.flatMap(({ text }, at) => {
    const [left, right] = operands.slice(at);
    if (text.endsWith('in')) {
      const options = right?.type === 'string' ? [right] : children(right).filter(() => !readPath(right));
      return [...options.flatMap((option) => usage.compared(left, option)), ...usage.is(right, 'sequence')];
    }
    const usages = [...usage.compared(left, right), ...usage.compared(right, left)];
    for (const [side, other] of [
      [left, right],
      [right, left],
    ])
      if (givesText.test(other?.text ?? '')) usages.push(...usage.is(side, shapes.string, 'hinted'));
    if (/[<>]/.test(text))
      usages.push(...[left, right].flatMap((side) => usage.is(side, shapes.number, 'hinted')));
    return usages;
  });
}

function fromSubscript(node: Node): Usage[] {
  const value = part(node, 'value');
  const key = part(node, 'subscript');
  if (key?.type === 'string') return [...usage.is(value, shapes.record([])), ...usage.touched(node, 'read')];
  const sequence = usage.is(value, 'sequence');
  if (key?.type !== 'slice') return [...sequence, ...usage.is(key, shapes.integer, 'hinted')];
  return [...sequence, ...children(key).flatMap((bound) => usage.is(bound, shapes.integer))];
}

function fromAttribute(node: Node, scope: TypeScope): Usage[] {
  const object = part(node, 'object');
  const name = part(node, 'attribute')?.text ?? '';
  const isCalled = node.parent?.childForFieldName('function')?.equals(node);
  if (!isCalled && name.startsWith('__')) return [];
  const array = object?.text === 'self' ? undefined : findArrayWithMember(name, scope);
  if (array) return usage.is(object, array);
  if (!isCalled) return [...usage.is(object, namespace), ...usage.touched(node, 'read')];
  const receiver = receivers.get(name);
  const usages = usage.is(object, receiver);
  const at = readPath(object);
  if (at && !receiver) usages.push({ kind: 'method', at, name });
  // `Base.clear(self)` changes the receiver, and not the class.
  const passesSelf = node.parent && readArguments(node.parent)[0]?.node?.text === 'self';
  const isOfBase = passesSelf && /^[A-Z]\w*[a-z]\w*$/.test(object?.text ?? '');
  if (mutators.has(name) && object?.text !== 'self' && !isOfBase) usages.push(...fromChange(object));
  return usages;
}

function fromCall(node: Node, scope: TypeScope): Usage[] {
  const callee = part(node, 'function');
  const name = callee?.text ?? '';
  const method = part(callee, 'attribute')?.text;
  const given = readArguments(node);
  if (name === 'isinstance') return usage.is(given[0]?.node, readTypeNode(given[1]?.node, scope), 'checked');
  const usages = given.flatMap(({ name: keyword, node: argument }, position) => {
    if (keyword === 'key') return usage.is(argument, shapes.callback(1));
    if (name.startsWith('math.')) return usage.is(argument, shapes.number);
    if (name.startsWith('re.')) return keyword ? [] : usage.is(argument, shapes.string);
    if (name === 'min' || name === 'max')
      return usage.is(argument, given.length > 1 ? shapes.number : 'sequence', 'hinted');
    const shape =
      findArrayArgument(name, scope) ?? firstArguments.get(name) ?? firstArguments.get(`.${method}`);
    if (shape && (position === 0 || name === 'range' || name === 'zip')) return usage.is(argument, shape);
    return usage.passed(argument, readPath(callee), keyword ?? position);
  });
  if (callee?.type === 'identifier') usages.unshift(...usage.is(callee, shapes.callback(given.length)));
  if (method === 'get') usages.push(...usage.touched(node, 'read'));
  return usages;
}

function fromFor(node: Node): Usage[] {
  const source = part(node, 'right');
  const stream =
    node.firstChild?.type === 'async' ? shapes.list(shapes.unknown, 'async-iterator') : undefined;
  return [...usage.is(source, stream), ...fromLoop(part(node, 'left'), source)];
}

function fromLoop(target: Node | undefined, source: Node | undefined): Usage[] {
  if (source?.type === 'call') {
    const name = part(source, 'function')?.text;
    const given = readArguments(source);
    if (name === 'enumerate') return fromLoop(children(target)[1], given[0]?.node);
    if (name === 'zip') return given.flatMap(({ node }, at) => fromLoop(children(target)[at], node));
  }
  return [...usage.is(source, 'sequence'), ...fromBinding(target, readPath(source)?.concat('[]'))];
}

function fromBinding(target: Node | undefined, source: AccessPath | undefined): Usage[] {
  if (!target?.type.includes('pattern')) return usage.alias(target, source);
  return children(target).flatMap((item) => fromBinding(item, source?.concat('[]')));
}

function fromChange(target: Node | undefined): Usage[] {
  if (target?.type.includes('pattern')) return children(target).flatMap(fromChange);
  return usage.touched(target, 'changed');
}

/** It sees through a copy and a look-up: `sorted(items)` stands for `items`, and `row.get("id")` for `row["id"]`. */
export function readPath(wrapped: Node | undefined): AccessPath | undefined {
  const node = unwrap(wrapped);
  switch (node?.type) {
    case 'identifier':
      return [node.text === 'self' ? 'this' : node.text];
    case 'attribute':
      return readPath(part(node, 'object'))?.concat(part(node, 'attribute')?.text ?? '');
    case 'subscript': {
      const whole = readPath(part(node, 'value'));
      if (part(node, 'subscript')?.type === 'slice') return whole;
      const key = readLiteral(part(node, 'subscript'));
      return whole?.concat(key?.kind === 'string' ? key.value : '[]');
    }
    case 'call': {
      const callee = part(node, 'function');
      const first = readArguments(node)[0]?.node;
      if (copies.has(callee?.text ?? '')) return readPath(first);
      const key = ['get', 'pop'].includes(part(callee, 'attribute')?.text ?? '')
        ? readLiteral(first)
        : undefined;
      // A client's `get` takes an address.
      if (key?.kind !== 'string' || /^(\/|https?:)/.test(key.value))
        return readPath(callee)?.concat(answerStep);
      return readPath(part(callee, 'object'))?.concat(key.value);
    }
    case 'await':
    case 'conditional_expression':
      return keepIfAnswer(readPath(children(node)[0]));
    default:
      return undefined;
  }
}
