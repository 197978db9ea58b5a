import type { Node } from 'web-tree-sitter';
import { paired } from '../../common/probes/operators.js';
import { isFixedCall } from './left-alone.js';
import { calculate, compare, dropUnary } from './operator-mutants.js';
import { ghost, isOn } from './runtime-access.js';
import { bare, isField, isLiteral, isString, rangeOf, type Scope } from './scope.js';

const functions = paired([
  ['min', 'max'],
  ['any', 'all'],
]);
const methods = new Map([
  ...paired([
    ['floor', 'ceil'],
    ['startswith', 'endswith'],
    ['upper', 'lower'],
    ['lstrip', 'rstrip'],
    ['ljust', 'rjust'],
    ['find', 'rfind'],
    ['partition', 'rpartition'],
    ['removeprefix', 'removesuffix'],
  ]),
  ['strip', 'lstrip'],
]);

export function mutate(node: Node, parent: Node, scope: Scope): void {
  if (parent.type === 'return_statement') dropResult(node, parent, scope);
  if (parent.type === 'block') dropCall(node, scope);
  if (parent.type === 'call' && isField(node, parent, 'function')) swapFunction(node, parent, scope);
  else if (node.type === 'comparison_operator') compare(node, parent, scope);
  else if (node.type === 'binary_operator' || node.type === 'augmented_assignment')
    calculate(node, parent, scope);
  else if (node.type === 'not_operator' || node.type === 'unary_operator') dropUnary(node, scope);
  else changeConstant(node, parent, scope);
}

function dropResult(node: Node, statement: Node, { splicer, symbol }: Scope): void {
  if (isLiteral(node)) return;
  const id = splicer.mutant(symbol, rangeOf(statement), 'None', rangeOf(node));
  if (id !== undefined) splicer.wrap(rangeOf(node), `${ghost}.returned(${id}, (`, '))');
}

function dropCall(statement: Node, { splicer, symbol }: Scope): void {
  const expression = bare(statement);
  const call = expression.type === 'await' ? expression.lastNamedChild : expression;
  if (call?.type !== 'call' || isFixedCall(call)) return;
  const id = splicer.mutant(symbol, rangeOf(statement), 'pass');
  if (id !== undefined) splicer.wrap(rangeOf(statement), `${isOn(id)} or `, '');
}

function swapFunction(callee: Node, call: Node, { splicer, symbol, inString }: Scope): void {
  const name = callee.type === 'attribute' ? callee.childForFieldName('attribute') : callee;
  const other = name && (name === callee ? functions : methods).get(name.text);
  if (!name || !other || inString) return;
  const id = splicer.mutant(symbol, rangeOf(call), other, rangeOf(name));
  const dot = callee.children.find((part) => part.type === '.');
  if (id === undefined) return;
  if (!dot) {
    splicer.wrap(rangeOf(callee), `(${other} if ${isOn(id)} else `, ')');
    return;
  }
  splicer.wrap(rangeOf(callee), `${ghost}.member(`, ')');
  splicer.replace(
    { start: dot.startIndex, end: callee.endIndex },
    `, "${other}" if ${isOn(id)} else "${name.text}"`,
  );
}

function changeConstant(node: Node, parent: Node, { splicer, symbol, inString }: Scope): void {
  if (parent.type === 'while_statement' || (isString(node) && (inString || isString(parent)))) return;
  const other = otherConstant(node);
  const id = other === undefined ? undefined : splicer.mutant(symbol, rangeOf(node), other);
  if (id !== undefined) splicer.wrap(rangeOf(node), `(${other} if ${isOn(id)} else `, ')');
}

function otherConstant(node: Node): string | undefined {
  if (node.type === 'true') return 'False';
  if (node.type === 'false') return 'True';
  if (isString(node)) {
    const prefix = /^r?b/i.test(node.text) ? 'b' : '';
    return /^[a-z]{0,2}(?:""|''|"{6}|'{6})$/i.test(node.text) ? `${prefix}"XX"` : `${prefix}""`;
  }
  if (node.type !== 'integer' && node.type !== 'float') return undefined;
  const next = Number(node.text.replaceAll('_', '')) + 1;
  if (!(next < Number.MAX_SAFE_INTEGER)) return undefined;
  return node.type === 'float' && Number.isInteger(next) ? `${next}.0` : String(next);
}
