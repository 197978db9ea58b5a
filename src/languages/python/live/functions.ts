// Finds and names every `def` of a file.
import type { Node } from 'web-tree-sitter';
import type { LiveFunction } from '../../../contracts/live.js';
import { Lines } from '../../../graph/lines.js';
import { caching } from '../../common/live.js';
import { listParts } from '../probes/nodes.js';

export interface FoundFunction extends LiveFunction {
  node: Node;
  /** Its name for the receiver, such as `self`. */
  receiver?: string;
}

const changesReceiver =
  /^(append|extend|insert|pop|remove|clear|sort|reverse|add|discard|update|setdefault)$/;
/** numba and its like compile the function's own code. */
const compiledDecorator = /\b(?:n?jit|(?:gu)?vectorize|cfunc)\b/;

/** Outer ones first. */
export function findFunctions(root: Node, text: string): FoundFunction[] {
  const lines = new Lines(text);
  return root.descendantsOfType('function_definition').flatMap((node): FoundFunction[] => {
    const decorators =
      node.parent?.type === 'decorated_definition' ? listParts(node.parent).slice(0, -1) : [];
    const decorated = decorators.map((decorator) => decorator.text).join('\n');
    if (node.hasError || compiledDecorator.test(decorated) || /@(\w+\.)?overload\b/.test(decorated))
      return [];
    const around = listDefinitionsAround(node);
    const parameters = listParts(node.childForFieldName('parameters')).flatMap(nameParameter);
    const isMethod = around.at(-1)?.type === 'class_definition' && !decorated.includes('@staticmethod');
    const names = [...around, node].map((one) => one.childForFieldName('name')?.text ?? '');
    return [
      {
        node,
        name: names.join('.') + (/\.setter\b/.test(decorated) ? '~setter' : ''),
        ownName: names.at(-1) ?? '',
        span: lines.span(node.startIndex, node.endIndex),
        receiver: isMethod ? parameters[0] : undefined,
        parameters: isMethod ? parameters.slice(1) : parameters,
        place: around.some(({ type }) => type === 'function_definition') ? 'nested' : 'outermost',
        writes: listWrites(node).filter((name) => !parameters.includes(name) && !caching.test(name)),
      },
    ];
  });
}

function listDefinitionsAround(node: Node): Node[] {
  const around: Node[] = [];
  for (let outer = node.parent; outer; outer = outer.parent)
    if (outer.type === 'class_definition' || outer.type === 'function_definition') around.unshift(outer);
  return around;
}

/** Nothing for a bare `*` or `/`. */
function nameParameter(node: Node): string[] {
  if (node.type === 'identifier') return [node.text];
  const [first] = listParts(node);
  return first ? nameParameter(first) : [];
}

/** Local variables are among them. Those are unbound when the function begins, and so are never looked at. */
function listWrites(node: Node): string[] {
  const declared = node.descendantsOfType(['global_statement', 'nonlocal_statement']).flatMap(listParts);
  const assigned = node
    .descendantsOfType(['assignment', 'augmented_assignment'])
    .flatMap((assignment) => assignment.childForFieldName('left') ?? [])
    .filter(({ type }) => type === 'attribute' || type === 'subscript');
  const changed = node
    .descendantsOfType('call')
    .flatMap((call) => call.childForFieldName('function') ?? [])
    .filter((callee) => changesReceiver.test(callee.childForFieldName('attribute')?.text ?? ''));
  const roots = [...declared, ...assigned, ...changed].flatMap(
    ({ text }) => /^[A-Za-z_]\w*(?=[.[]|$)/.exec(text)?.[0] ?? [],
  );
  return [...new Set(roots)];
}
