// Reads the calls in a Python body, and what becomes of their answers.
import type { Node } from 'web-tree-sitter';
import type { CodeSymbol } from '../../../contracts/code-model.js';
import { answerStep, type TypeScope, type Usage } from '../../../contracts/values.js';
import { children, part } from '../values/literals.js';
import { readAllUsages, readPath, withDefinition } from '../values/usages.js';

/** By the type of node. */
const readers: Record<string, (node: Node) => Usage[]> = {
  call: fromCall,
  return_statement: (node) => alias(['return'], children(node)[0]),
  named_expression: (node) => alias(readPath(part(node, 'name')), part(node, 'value')),
  with_item: fromWithItem,
  if_statement: (node) => tested(part(node, 'condition')),
  conditional_expression: (node) => tested(children(node)[1]),
  not_operator: (node) => tested(children(node)[0]),
  boolean_operator: (node) => tested(part(node, 'left')),
  comparison_operator: (node) => (children(node)[1]?.type === 'none' ? tested(children(node)[0]) : []),
};

export function readUsagesThroughCalls(symbol: CodeSymbol, text: string, scope: TypeScope): Usage[] {
  const calls = withDefinition(symbol, text, (root) =>
    root.descendantsOfType(Object.keys(readers)).flatMap((node) => readers[node.type]?.(node) ?? []),
  );
  return [...readAllUsages(symbol, text, scope), ...calls];
}

function fromCall(call: Node): Usage[] {
  const at = readPath(part(call, 'function'));
  const isAwaited = call.parent?.type === 'await';
  const user = isAwaited ? call.parent?.parent : call.parent;
  return at ? [{ kind: 'called', at, isAwaited, isDropped: user?.type === 'expression_statement' }] : [];
}

/** `with pool.connect() as connection` calls two methods of what it is given. */
function fromWithItem(item: Node): Usage[] {
  const value = part(item, 'value');
  const [manager, target] = value?.type === 'as_pattern' ? children(value) : [value];
  const at = readPath(manager);
  if (!at) return [];
  const isAwaited = item.parent?.parent?.text.startsWith('async') ?? false;
  const name = isAwaited ? '__aenter__' : '__enter__';
  const usages: Usage[] = [
    { kind: 'method', at, name },
    { kind: 'called', at: [...at, name], isAwaited, isDropped: !target },
  ];
  if (target) usages.push({ kind: 'alias', at: [target.text], of: [...at, name, answerStep] });
  return usages;
}

function alias(at: string[] | undefined, node: Node | undefined): Usage[] {
  const of = readPath(node);
  return at && of ? [{ kind: 'alias', at, of }] : [];
}

function tested(node: Node | undefined): Usage[] {
  const at = readPath(node?.type === 'named_expression' ? part(node, 'name') : node);
  return at ? [{ kind: 'tested', at }] : [];
}
