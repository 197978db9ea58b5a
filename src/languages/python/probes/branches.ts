// Where the branches of Python are.

import type { Node } from 'web-tree-sitter';
import type { TextRange } from '../../../contracts/code-model.js';
import type { DynamicProber } from '../../common/probes/dynamic-prober.js';
import { bare, isField, isLiteral, partsOf, rangeOf } from './nodes.js';
import { runFirst } from './run-first.js';
import { ghost } from './spelling.js';

/** For a node that decides a branch. */
export function probeCondition(node: Node, parent: Node, prober: DynamicProber): void {
  const isWhole = isCondition(node, parent);
  if (!(isWhole || isLastOperandOfCondition(node, parent)) || isLiteral(node)) return;
  if (isWhole) prober.probeCondition(rangeOf(node), parent.type === 'while_statement' ? 'loop' : 'if');
  else prober.probeCondition(rangeOf(node), 'last-operand');
}

/** `a and b` becomes `value(left(a) and b)`, which asks `a` for its truth once and leaves `b` lazy. */
export function probeShortCircuit(node: Node, prober: DynamicProber): void {
  if (node.type !== 'boolean_operator') return;
  const left = node.childForFieldName('left');
  const operator = node.childForFieldName('operator');
  // In `with a or b as c`, the grammar makes `b as c` the operand.
  if (!left || !operator || node.childForFieldName('right')?.type === 'as_pattern') return;
  const branch = prober.addBothWays(rangeOf(left));
  const swap = prober.offerMutant(rangeOf(node), operator.type === 'and' ? 'or' : 'and', rangeOf(operator));
  prober.splicer.wrap(rangeOf(node), `${ghost}.${isInCondition(node) ? 'truth' : 'value'}(`, ')');
  prober.splicer.wrap(rangeOf(left), `${ghost}.Left(${branch}, `, `, ${swap ?? -1})`);
}

export function probeBlock(node: Node, prober: DynamicProber): void {
  if (node.type === 'for_in_clause') {
    prober.splicer.wrap(rangeOf(node), '', ` if ${prober.probeLoop(rangeOf(node))}`);
    return;
  }
  const kind = classifyBlock(node);
  const body = kind && partsOf(node).find((part) => part.type === 'block');
  if (!kind || !body) return;
  const head = headOf(node, body);
  runFirst(body, kind === 'loop' ? prober.probeLoop(head) : prober.probeBlock(kind, head), prober.splicer);
}

/** Up to the colon. */
export function headOf(node: Node, body: Node): TextRange {
  const colon = node.children.findLast((part) => part.type === ':' && part.startIndex < body.startIndex);
  return { start: node.startIndex, end: (colon ?? body).startIndex };
}

function classifyBlock(node: Node): 'loop' | 'caught' | 'hit' | undefined {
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
