import type { Import } from '../../../../contracts/cases.js';
import type { StepReader } from '../../../common/tests/assertions/reader.js';
import { literal, operation, type Target, type Term } from '../../../common/tests/assertions/steps.js';
import { operatorOf } from '../checks.js';
import { numberOf, partsOf, prefixOf, stringOf } from '../literals.js';
import type { Node } from '../node.js';
import { calledPath, pathOf } from '../paths.js';
import { declarationOf, variablesIn } from '../scope.js';
import { builtIns, isStandard } from '../standard-library.js';
import { argumentsOf, bare, calleeOf } from '../tree.js';

export type Reader = StepReader<Node>;

const brackets: Record<string, string> = { list: '[]', set: '{}', tuple: '()', expression_list: '()' };

export function termOf(written: Node, reader: Reader): Term {
  const node = bare(written);
  const inner = (part: Node) => termOf(part, reader);
  const [first, second, third] = node.children;
  const known = literalOf(node) ?? nameOf(node, reader);
  if (known) return known;
  if (node.is('lambda')) return reader.action(node);
  if (node.is('call')) return callOf(node, reader);
  if (node.is(...Object.keys(brackets)))
    return { kind: 'list', items: node.children.map(inner), brackets: brackets[node.type] ?? '' };
  if (node.is('dictionary') && node.children.every((one) => one.is('pair'))) {
    return {
      kind: 'record',
      entries: node.children.map((pair) => [
        inner(pair.field('key') ?? pair),
        inner(pair.field('value') ?? pair),
      ]),
    };
  }
  if (node.is('concatenated_string', 'string')) {
    return {
      kind: 'compound',
      parts: partsOf(node).map((part) => (typeof part === 'string' ? JSON.stringify(part) : inner(part))),
    };
  }
  if (node.is('generator_expression')) return { ...shapeOf(node, reader), truthy: true };
  if (first && second && third) {
    return node.is('conditional_expression')
      ? operation('if', ...[second, first, third].map(inner))
      : shapeOf(node, reader);
  }
  if (first && second) {
    if (node.is('attribute')) return { kind: 'member', object: inner(first), key: second.text };
    if (node.is('subscript')) return { kind: 'member', object: inner(first), key: inner(second) };
    if (node.is('keyword_argument')) return { kind: 'keyword', name: first.text, value: inner(second) };
    if (node.is('binary_operator', 'boolean_operator', 'comparison_operator'))
      return operation(operatorOf(node), inner(first), inner(second));
  }
  if (first && node.is('not_operator', 'unary_operator', 'await'))
    return operation(operatorOf(node), inner(first));
  return first && node.is('list_splat') ? operation('...', inner(first)) : shapeOf(node, reader);
}

function literalOf(node: Node): Term | undefined {
  const number = numberOf(node);
  if (number !== undefined) {
    const isFloat = node.descendants('float').length > 0;
    const digits = isFloat
      ? String(number).replace(/^-?\d+$/, '$&.0')
      : Number.isSafeInteger(number)
        ? String(number)
        : node.text;
    return literal(number, digits);
  }
  const text = stringOf(node);
  if (text !== undefined)
    return literal(text, (prefixOf(node).includes('b') ? 'b' : '') + JSON.stringify(text));
  return node.is('none', 'true', 'false')
    ? literal(node.is('none') ? null : node.is('true'), node.text)
    : undefined;
}

function nameOf(node: Node, { imports }: Reader): Term | undefined {
  let root = node;
  while (root.is('attribute') && root.children[0]) root = root.children[0];
  if (!root.is('identifier')) return undefined;
  const declared = declarationOf(root);
  if (declared && !declared.ancestor('import_statement', 'import_from_statement')) {
    return root === node ? { kind: 'variable', id: declared } : undefined;
  }
  const path = pathOf(node, imports) ?? node.text;
  const [head = ''] = path.split('.');
  if (
    builtIns.has(head) ||
    /^(math|decimal|fractions|json|re|operator|itertools|collections|copy)$/.test(head)
  ) {
    return { kind: 'outer', text: path, origin: /^(open|input|id|hash)$/.test(head) ? 'other' : 'pure' };
  }
  if (head === 'pytest' || (isStandard(head) && !isOnlyCandidate(head, imports)))
    return { kind: 'outer', text: path, origin: 'other' };
  // Without the packages in front: `shop.cart.Cart.of` reads `Cart.of`.
  const parts = path.split('.');
  return {
    kind: 'outer',
    text: parts.slice(parts.findIndex((part) => /^[A-Z]/.test(part))).join('.'),
    origin: 'project',
  };
}

/** A project may have a `calendar.py` of its own. It must, if the test imports nothing else to test. */
function isOnlyCandidate(head: string, imports: Import[]): boolean {
  const candidates = imports.filter((one) => one.module !== 'pytest' && !isStandard(one.module));
  return candidates.length === 0 && !/^(unittest|asyncio|os|sys|pathlib|tempfile|contextlib)$/.test(head);
}

function callOf(node: Node, reader: Reader): Term {
  const path = calledPath(node, reader.imports);
  const {
    positional: [first, second],
    named,
  } = argumentsOf(node);
  const inner = (part: Node) => termOf(part, reader);
  const limit = (name: string) => (named.has(name) ? (numberOf(named.get(name)) ?? Infinity) : undefined);
  if (first && (path === 'asyncio.run' || calleeOf(node).text.endsWith('.run_until_complete')))
    return operation('await', inner(first));
  if (first && path === 'pytest.approx') {
    return {
      kind: 'near',
      value: inner(first),
      absolute: limit('abs'),
      relative: second ? (numberOf(second) ?? Infinity) : limit('rel'),
    };
  }
  if (first && second && path === 'math.isclose') {
    return operation('==', inner(first), {
      kind: 'near',
      value: inner(second),
      absolute: limit('abs_tol'),
      relative: limit('rel_tol'),
    });
  }
  const list = node.field('arguments');
  const args = list?.is('generator_expression') ? [list] : (list?.children ?? []);
  return { kind: 'call', callee: inner(calleeOf(node)), args: args.map(inner) };
}

/** Its tokens and the terms between them, without what a formatter adds. */
export function shapeOf(root: Node, reader: Reader): Term & { kind: 'compound' } {
  const partsIn = (node: Node): (string | Term)[] => {
    if (node.is('comment', 'line_continuation', 'type')) return [];
    if (node.is('identifier')) return variablesIn(node).length > 0 ? [termOf(node, reader)] : [node.text];
    if (node !== root && node.is('string', 'call', 'attribute', 'float', 'lambda'))
      return [termOf(node, reader)];
    if (node.all.length === 0)
      return /^[,;()]$/.test(node.text) && !node.parent?.is('parenthesized_expression') ? [] : [node.text];
    return node.all.flatMap(partsIn);
  };
  return { kind: 'compound', parts: partsIn(root) };
}

export function targetsOf(node: Node | undefined, path: Target['path'] = []): Target[] {
  if (node?.is('identifier')) return [{ id: declarationOf(node) ?? node, path }];
  const unpacks = node?.is('pattern_list', 'tuple_pattern', 'list_pattern', 'list_splat_pattern', 'tuple');
  return node && unpacks ? node.children.flatMap((child, index) => targetsOf(child, [...path, index])) : [];
}
