// The Python that gets no probe and no mutant.
import type { Node } from 'web-tree-sitter';
import { isErrorClassName, isMessageName, takesMessage } from '../../common/probes/messages.js';
import { isField, isString, listParts, unwrap } from './nodes.js';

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

export function isFixedCall(call: Node): boolean {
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
