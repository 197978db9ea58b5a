import type { Node } from 'web-tree-sitter';
import type { Range } from '../../common/probes/splicer.js';
import { runFirst } from './hooks.js';
import { ghost } from './runtime-access.js';
import { bare, isField, isLiteral, partsOf, rangeOf, type Scope } from './scope.js';

/** Records both ways of a node that decides a branch, and holds the mutants that force it. */
export function probeCondition(node: Node, parent: Node, { splicer, symbol }: Scope): void {
  const whole = isCondition(node, parent);
  if (!(whole || isLastOperandOfCondition(node, parent)) || isLiteral(node)) return;
  const range = rangeOf(node);
  const branch = splicer.bothWays(symbol, range);
  const forcedTrue =
    whole && parent.type !== 'while_statement' ? splicer.mutant(symbol, range, 'True') : undefined;
  const forcedFalse = whole ? splicer.mutant(symbol, range, 'False') : undefined;
  splicer.wrap(range, `${ghost}.test(${branch}, (`, `), ${forcedTrue ?? -1}, ${forcedFalse ?? -1})`);
}

/** `a and b` becomes `value(left(a) and b)`, which asks `a` for its truth once and leaves `b` lazy. */
export function probeShortCircuit(node: Node, { splicer, symbol }: Scope): void {
  if (node.type !== 'boolean_operator') return;
  const left = node.childForFieldName('left');
  const operator = node.childForFieldName('operator');
  // In `with a or b as c`, the grammar makes `b as c` the operand.
  if (!left || !operator || node.childForFieldName('right')?.type === 'as_pattern') return;
  const branch = splicer.bothWays(symbol, rangeOf(left));
  const swap = splicer.mutant(
    symbol,
    rangeOf(node),
    operator.type === 'and' ? 'or' : 'and',
    rangeOf(operator),
  );
  splicer.wrap(rangeOf(node), `${ghost}.${isInCondition(node) ? 'truth' : 'value'}(`, ')');
  splicer.wrap(rangeOf(left), `${ghost}.Left(${branch}, `, `, ${swap ?? -1})`);
}

export function probeBlock(node: Node, { splicer, symbol, entry }: Scope): void {
  if (node.type === 'for_in_clause') {
    const branch = splicer.branch(symbol, 'block', rangeOf(node));
    splicer.wrap(rangeOf(node), '', ` if ${ghost}.loop(${branch}, ${entry})`);
    return;
  }
  const probe = blockProbe(node);
  const body = probe && partsOf(node).find((part) => part.type === 'block');
  if (!body) return;
  const branch = splicer.branch(symbol, 'block', headOf(node, body));
  runFirst(body, `${ghost}.${probe}(${probe === 'loop' ? `${branch}, ${entry}` : branch})`, splicer);
}

/** Up to the colon. */
export function headOf(node: Node, body: Node): Range {
  const colon = node.children.findLast((part) => part.type === ':' && part.startIndex < body.startIndex);
  return { start: node.startIndex, end: (colon ?? body).startIndex };
}

function blockProbe(node: Node): string | undefined {
  if (node.type === 'for_statement' || node.type === 'while_statement') return 'loop';
  if (node.type === 'except_clause' || node.type === 'except_group_clause') return 'caught';
  // The `else` of an `if` is the condition's other way.
  const isOwnElse = node.type === 'else_clause' && node.parent?.type !== 'if_statement';
  return isOwnElse || node.type === 'case_clause' ? 'hit' : undefined;
}

function isCondition(node: Node, parent: Node): boolean {
  if (parent.type === 'conditional_expression') return partsOf(parent)[1]?.id === node.id;
  return parent.type === 'if_clause' || isField(node, parent, 'condition');
}

function isLastOperandOfCondition(node: Node, parent: Node): boolean {
  if (parent.type !== 'boolean_operator' || !isField(node, parent, 'right')) return false;
  return bare(node).type !== 'boolean_operator' && isInCondition(parent);
}

/** Where only the truth of `a and b` counts, Python does not ask `a` for it a second time. */
function isInCondition(node: Node): boolean {
  const { parent } = node;
  if (!parent) return false;
  const passesOn = ['boolean_operator', 'parenthesized_expression', 'not_operator'].includes(parent.type);
  return passesOn ? isInCondition(parent) : isCondition(node, parent);
}
