// Which nodes of Python get a mutant, and which get neither a mutant nor a probe.

import type { Node } from 'web-tree-sitter';
import type { DynamicProber } from '../../common/probes/dynamic-prober.js';
import { isErrorClassName, isMessageName, takesMessage } from '../../common/probes/messages.js';
import { mapBothWays, picksEither } from '../../common/probes/operators.js';
import { isField, isLiteral, isString, listParts, toRange, unwrap } from './nodes.js';
import { ghost, spelling } from './spelling.js';

const functions = mapBothWays([
  ['min', 'max'],
  ['any', 'all'],
]);
const bitwise = ['&', '|', '^'];
const methods = new Map([
  ...mapBothWays([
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

/** `inString` is for code in an f-string, which can hold no quotes before Python 3.12. */
export function mutate(node: Node, parent: Node, prober: DynamicProber, inString: boolean): void {
  if (parent.type === 'return_statement' && !isLiteral(node))
    prober.dropResult(toRange(parent), toRange(node));
  if (parent.type === 'block' && isDroppableCall(node)) prober.dropCall(toRange(node));
  if (parent.type === 'call' && isField(node, parent, 'function')) {
    if (!inString) swapFunction(node, parent, prober);
  } else if (node.type === 'comparison_operator') mutateComparison(node, parent, prober);
  else if (node.type === 'binary_operator' || node.type === 'augmented_assignment')
    mutateArithmetic(node, parent, prober);
  else if (node.type === 'not_operator' || node.type === 'unary_operator') dropUnary(node, prober);
  else if (!(inString && isString(node))) changeConstant(node, parent, prober);
}

function isDroppableCall(statement: Node): boolean {
  const expression = unwrap(statement);
  const call = expression.type === 'await' ? expression.lastNamedChild : expression;
  return call?.type === 'call' && !isFixedCall(call);
}

function swapFunction(callee: Node, call: Node, prober: DynamicProber): void {
  const name = callee.type === 'attribute' ? callee.childForFieldName('attribute') : callee;
  const other = name && (name === callee ? functions : methods).get(name.text);
  if (!name || !other) return;
  const dot = callee.children.find((part) => part.type === '.');
  if (!dot) {
    prober.replaceValue(toRange(callee), other, toRange(call));
    return;
  }
  const id = prober.offerMutant(toRange(call), other, toRange(name));
  if (id === undefined) return;
  const member = `${prober.spellMutant(id, `"${other}"`)}"${name.text}"`;
  prober.splicer.wrap(toRange(callee), `${ghost}.member(`, ')');
  prober.splicer.replace({ start: dot.startIndex, end: callee.endIndex }, `, ${member}`);
}

function changeConstant(node: Node, parent: Node, prober: DynamicProber): void {
  if (parent.type === 'while_statement' || (isString(node) && isString(parent))) return;
  const other = otherConstant(node);
  if (other !== undefined) prober.replaceValue(toRange(node), other);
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

function mutateComparison(node: Node, parent: Node, prober: DynamicProber): void {
  const tokens = node.childrenForFieldName('operators');
  const operands = listParts(node);
  if (operands.length !== tokens.length + 1 || tokens.some((token) => !spelling.negations[token.type]))
    return;
  const tieMatters = !picksEither(
    operands.map((operand) => operand.text),
    listPicked(parent).map((picked) => picked.text),
  );
  const uses = tokens.map((token) => ({ whole: toRange(node), token: toRange(token), operator: token.type }));
  if (uses[0] && uses.length === 1) {
    prober.mutateComparison(uses[0], tieMatters);
    return;
  }
  // The links stay a chain, so that Python still stops at the first one that fails.
  const links = uses.map((use) => prober.spellComparison(use, tieMatters));
  prober.splicer.wrap(toRange(node), '(', ')');
  for (const [index, operand] of operands.entries()) {
    prober.splicer.wrap(toRange(operand), `${ghost}.Link(${links[index] ?? '-1, None'}, `, ')');
  }
  for (const { token } of uses) prober.splicer.replace(token, '<');
}

function mutateArithmetic(node: Node, parent: Node, prober: DynamicProber): void {
  const [left, token, right] = ['left', 'operator', 'right'].map((field) => node.childForFieldName(field));
  if (!left || !token || !right || isString(left) || isString(right)) return;
  const assigns = node.type === 'augmented_assignment';
  if (assigns && !canRepeat(left)) return;
  const operator = assigns ? token.type.slice(0, -1) : token.type;
  // The grammar ranks `^` above `&`, and Python does not.
  if (bitwise.includes(operator) && [parent, left, right].some(isBitwise)) return;
  const use = { whole: toRange(node), token: toRange(token), operator };
  prober.mutateArithmetic(use, right.text, assigns ? left.text : undefined);
}

function dropUnary(node: Node, prober: DynamicProber): void {
  const token = node.firstChild;
  const name = token && { not: 'not_', '-': 'neg', '~': 'invert' }[token.type];
  if (!name || ['integer', 'float'].includes(node.lastChild?.type ?? '')) return;
  prober.dropUnary(toRange(node), toRange(token), `${ghost}.operator.${name}`, `${ghost}.value`);
}

function isBitwise(node: Node): boolean {
  return node.type === 'binary_operator' && bitwise.includes(node.childForFieldName('operator')?.type ?? '');
}

/** Whether naming the target a second time runs no code and takes no line. */
function canRepeat(target: Node): boolean {
  if (target.text.includes('\n')) return false;
  if (target.type !== 'attribute' && target.type !== 'subscript') return target.type === 'identifier';
  return listParts(target).every((part) => part.type === 'identifier');
}

function listPicked(decision: Node): Node[] {
  const parts = listParts(decision);
  if (decision.type === 'conditional_expression') return parts.filter((_, index) => index !== 1);
  if (decision.type !== 'if_statement' || parts.length !== 2) return [];
  const [only, more] = listParts(parts[1]);
  return only && !more && unwrap(only).type === 'assignment' ? listParts(unwrap(only)) : [];
}

const fixed = new Set([
  'type',
  'decorator',
  'case_pattern',
  'format_specifier',
  'raise_statement',
  'assert_statement',
  'type_alias_statement',
  'print_statement',
  'exec_statement',
]);

/** Annotations, patterns, docstrings, and the text of errors and logs. */
export function isLeftAlone(node: Node, parent: Node): boolean {
  if (fixed.has(node.type)) return true;
  // `f"{total=}"` prints its own source.
  if (node.type === 'interpolation') return node.children.some((part) => part.type === '=');
  if (parent.type === 'block') return isString(unwrap(node)) || isMessageForRaise(node);
  if (parent.type === 'call') return isField(node, parent, 'arguments') && isFixedCall(parent);
  return parent.type === 'argument_list' && isString(node) && isTypeOfCast(node, parent);
}

function isFixedCall(call: Node): boolean {
  const callee = call.childForFieldName('function')?.text ?? '';
  if (callee !== 'super().__init__') return takesMessage(callee);
  let owner = call.parent;
  while (owner && owner.type !== 'class_definition') owner = owner.parent;
  return listParts(owner?.childForFieldName('superclasses')).some((base) => isErrorClassName(base.text));
}

/** `message = "…"` and then `raise ValueError(message)`. */
function isMessageForRaise(statement: Node): boolean {
  const assignment = unwrap(statement);
  const name = assignment.type === 'assignment' ? assignment.childForFieldName('left')?.text : undefined;
  return isMessageName(name ?? '') && statement.nextNamedSibling?.type === 'raise_statement';
}

function isTypeOfCast(node: Node, list: Node): boolean {
  const callee = list.parent?.childForFieldName('function')?.text ?? '';
  return /(?:^|\.)cast$/.test(callee) && listParts(list)[0]?.id === node.id;
}
