import type { Node } from 'web-tree-sitter';
import { arithmetic, boundaries, isNeutral, negations, picksEither } from '../../common/probes/operators.js';
import { ghost, switched } from './runtime-access.js';
import { bare, isString, partsOf, rangeOf, type Scope } from './scope.js';

const comparisons: Record<string, string> = {
  ...negations,
  is: 'is not',
  'is not': 'is',
  in: 'not in',
  'not in': 'in',
};
const operations: Record<string, string> = { ...arithmetic, '//': '*', '%': '//' };
const bitwise = ['&', '|', '^'];

/** The functions of Python's `operator` module. Being built in, they add no frame to a traceback. */
const functionNames: Record<string, string> = {
  '<': 'lt',
  '<=': 'le',
  '>': 'gt',
  '>=': 'ge',
  '==': 'eq',
  '!=': 'ne',
  is: 'is_',
  'is not': 'is_not',
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '/': 'truediv',
  '//': 'floordiv',
  '%': 'mod',
  '&': 'and_',
  '|': 'or_',
  '^': 'xor',
  '<<': 'lshift',
  '>>': 'rshift',
};

export function compare(node: Node, parent: Node, { splicer, symbol }: Scope): void {
  const tokens = node.childrenForFieldName('operators');
  const operands = partsOf(node);
  if (operands.length !== tokens.length + 1 || tokens.some((token) => !comparisons[token.type])) return;
  const tieMatters = !picksEither(
    operands.map((operand) => operand.text),
    pickedBy(parent).map((picked) => picked.text),
  );
  const chosen = tokens.map((token) => {
    const others = [tieMatters ? boundaries[token.type] : undefined, comparisons[token.type]];
    const operator = switched(
      named(token.type),
      others.flatMap((other) =>
        other ? [[splicer.mutant(symbol, rangeOf(node), other, rangeOf(token)), named(other)]] : [],
      ),
    );
    return `${splicer.comparison(symbol, rangeOf(token))}, ${operator}`;
  });
  if (tokens.length === 1) splicer.wrap(rangeOf(node), `${ghost}.compare(${chosen[0]}, `, ')');
  else {
    // The links stay a chain, so that Python still stops at the first one that fails.
    splicer.wrap(rangeOf(node), '(', ')');
    for (const [index, operand] of operands.entries()) {
      splicer.wrap(rangeOf(operand), `${ghost}.Link(${chosen[index] ?? '-1, None'}, `, ')');
    }
  }
  for (const token of tokens) splicer.replace(rangeOf(token), tokens.length === 1 ? ',' : '<');
}

export function calculate(node: Node, parent: Node, { splicer, symbol }: Scope): void {
  const [left, token, right] = ['left', 'operator', 'right'].map((field) => node.childForFieldName(field));
  if (!left || !token || !right || isString(left) || isString(right)) return;
  const assigns = node.type === 'augmented_assignment';
  const operator = assigns ? token.type.slice(0, -1) : token.type;
  const other = operations[operator];
  if (!other || isNeutral(operator, right.text) || (assigns && !canRepeat(left))) return;
  // The grammar ranks `^` above `&`, and Python does not.
  if (bitwise.includes(operator) && [parent, left, right].some(isBitwise)) return;
  const id = splicer.mutant(symbol, rangeOf(node), assigns ? `${other}=` : other, rangeOf(token));
  if (id === undefined) return;
  const call = `${switched(named(operator, assigns), [[id, named(other, assigns)]])}(`;
  splicer.wrap(rangeOf(node), assigns ? '' : call, assigns ? '))' : ')');
  splicer.replace(rangeOf(token), assigns ? `= ${call}${left.text}, (` : ',');
}

export function dropUnary(node: Node, { splicer, symbol }: Scope): void {
  const token = node.firstChild;
  const name = token && { not: 'not_', '-': 'neg', '~': 'invert' }[token.type];
  if (!name || ['integer', 'float'].includes(node.lastChild?.type ?? '')) return;
  const id = splicer.mutant(symbol, rangeOf(node), '', rangeOf(token));
  if (id === undefined) return;
  splicer.wrap(rangeOf(node), `${switched(`${ghost}.operator.${name}`, [[id, `${ghost}.value`]])}(`, ')');
  splicer.replace(rangeOf(token), ' ');
}

function named(operator: string, inPlace = false): string {
  const name = functionNames[operator];
  if (!name) return `${ghost}.${operator === 'in' ? 'is_in' : 'is_not_in'}`;
  return `${ghost}.operator.${inPlace ? `i${name.replace(/_$/, '')}` : name}`;
}

function isBitwise(node: Node): boolean {
  return node.type === 'binary_operator' && bitwise.includes(node.childForFieldName('operator')?.type ?? '');
}

/** Whether naming the target a second time runs no code and takes no line. */
function canRepeat(target: Node): boolean {
  if (target.text.includes('\n')) return false;
  if (target.type !== 'attribute' && target.type !== 'subscript') return target.type === 'identifier';
  return partsOf(target).every((part) => part.type === 'identifier');
}

function pickedBy(decision: Node): Node[] {
  const parts = partsOf(decision);
  if (decision.type === 'conditional_expression') return parts.filter((_, index) => index !== 1);
  if (decision.type !== 'if_statement' || parts.length !== 2) return [];
  const [only, more] = partsOf(parts[1]);
  return only && !more && bare(only).type === 'assignment' ? partsOf(bare(only)) : [];
}
