// Translates Python expressions into terms.

import type { Import } from '../../../../contracts/cases.js';
import {
  type Assignee,
  literal,
  operation,
  outerTerm,
  type Term,
  type Translator,
} from '../../../common/tests/assertions/steps.js';
import { readOperator } from '../checks.js';
import { readNumber, readString, readStringPrefix, splitString } from '../literals.js';
import { calledPath, findDeclaration, findVariables, resolvePath } from '../scope.js';
import { builtIns, isStandard } from '../standard-library.js';
import type { Node } from '../tree.js';
import { bare, findCallee, listArguments, splitArguments } from '../tree.js';

export type PythonTranslator = Translator<Node>;

/** The standard modules that give the same on each run. */
const pureModule = /^(math|decimal|fractions|json|re|operator|itertools|collections|copy)$/;
const brackets: Record<string, string> = { list: '[]', set: '{}', tuple: '()', expression_list: '()' };

export function readTerm(written: Node, reader: PythonTranslator): Term {
  const node = bare(written);
  const inner = (part: Node) => readTerm(part, reader);
  const [first, second, third] = node.children;
  const known = readLiteral(node) ?? readName(node, reader);
  if (known) return known;
  if (node.is('lambda')) return reader.readFunction(node);
  if (node.is('call')) return readCall(node, reader);
  if (node.is(...Object.keys(brackets)))
    return { kind: 'list', items: node.children.map(inner), brackets: brackets[node.type] ?? '' };
  if (node.is('dictionary') && node.children.every((one) => one.is('pair'))) {
    const readEntry = (pair: Node): [Term, Term] => [
      inner(pair.field('key') ?? pair),
      inner(pair.field('value') ?? pair),
    ];
    return { kind: 'record', entries: node.children.map(readEntry) };
  }
  if (node.is('concatenated_string', 'string')) {
    const parts = splitString(node).map((part) =>
      typeof part === 'string' ? JSON.stringify(part) : inner(part),
    );
    return { kind: 'compound', parts };
  }
  if (node.is('generator_expression')) return { ...readShape(node, reader), truthy: true };
  if (first && second && third) {
    if (!node.is('conditional_expression')) return readShape(node, reader);
    return operation('if', inner(second), inner(first), inner(third));
  }
  if (first && second) {
    if (node.is('attribute')) return { kind: 'member', object: inner(first), key: second.text };
    if (node.is('subscript')) return { kind: 'member', object: inner(first), key: inner(second) };
    if (node.is('keyword_argument')) return { kind: 'keyword', name: first.text, value: inner(second) };
    if (node.is('binary_operator', 'boolean_operator', 'comparison_operator'))
      return operation(readOperator(node), inner(first), inner(second));
  }
  if (first && node.is('not_operator', 'unary_operator', 'await'))
    return operation(readOperator(node), inner(first));
  return first && node.is('list_splat') ? operation('...', inner(first)) : readShape(node, reader);
}

function readLiteral(node: Node): Term | undefined {
  const number = readNumber(node);
  if (number !== undefined) {
    if (node.descendants('float').length > 0)
      return literal(number, String(number).replace(/^-?\d+$/, '$&.0'));
    return literal(number, Number.isSafeInteger(number) ? String(number) : node.text);
  }
  const text = readString(node);
  if (text !== undefined)
    return literal(text, (readStringPrefix(node).includes('b') ? 'b' : '') + JSON.stringify(text));
  if (node.is('none')) return literal(null, node.text);
  return node.is('true', 'false') ? literal(node.is('true'), node.text) : undefined;
}

function readName(node: Node, { imports }: PythonTranslator): Term | undefined {
  let root = node;
  while (root.is('attribute') && root.children[0]) root = root.children[0];
  if (!root.is('identifier')) return undefined;
  const declared = findDeclaration(root);
  if (declared && !declared.ancestor('import_statement', 'import_from_statement')) {
    return root === node ? { kind: 'variable', id: declared } : undefined;
  }
  const path = resolvePath(node, imports) ?? node.text;
  const parts = path.split('.');
  const [head = ''] = parts;
  if (/^(open|input|id|hash)$/.test(head)) return outerTerm(path, 'other');
  if (builtIns.has(head) || pureModule.test(head)) return outerTerm(path, 'pure');
  if (head === 'pytest' || (isStandard(head) && !isOnlyCandidate(head, imports)))
    return outerTerm(path, 'other');
  // Without the packages in front: `shop.cart.Cart.of` reads `Cart.of`.
  return outerTerm(parts.slice(parts.findIndex((part) => /^[A-Z]/.test(part))).join('.'), 'project');
}

/** A project may have a `calendar.py` of its own. It must, if the test imports nothing else to test. */
function isOnlyCandidate(head: string, imports: Import[]): boolean {
  const candidates = imports.filter((one) => one.module !== 'pytest' && !isStandard(one.module));
  return candidates.length === 0 && !/^(unittest|asyncio|os|sys|pathlib|tempfile|contextlib)$/.test(head);
}

function readCall(node: Node, reader: PythonTranslator): Term {
  const path = calledPath(node, reader.imports);
  const { positional, named } = splitArguments(node);
  const [first, second] = positional;
  const inner = (part: Node) => readTerm(part, reader);
  const limit = (name: string) => (named.has(name) ? (readNumber(named.get(name)) ?? Infinity) : undefined);
  if (first && (path === 'asyncio.run' || findCallee(node).text.endsWith('.run_until_complete')))
    return operation('await', inner(first));
  if (first && path === 'pytest.approx') {
    const relative = second ? (readNumber(second) ?? Infinity) : limit('rel');
    return { kind: 'near', value: inner(first), absolute: limit('abs'), relative };
  }
  if (first && second && path === 'math.isclose') {
    const limits = { absolute: limit('abs_tol'), relative: limit('rel_tol') };
    return operation('==', inner(first), { kind: 'near', value: inner(second), ...limits });
  }
  return { kind: 'call', callee: inner(findCallee(node)), args: listArguments(node).map(inner) };
}

/** Its tokens and the terms between them, without what a formatter adds. */
export function readShape(root: Node, reader: PythonTranslator): Term & { kind: 'compound' } {
  const listParts = (node: Node): (string | Term)[] => {
    if (node.is('comment', 'line_continuation', 'type')) return [];
    if (node.is('identifier')) return findVariables(node).length > 0 ? [readTerm(node, reader)] : [node.text];
    if (node !== root && node.is('string', 'call', 'attribute', 'float', 'lambda'))
      return [readTerm(node, reader)];
    if (node.all.length === 0)
      return /^[,;()]$/.test(node.text) && !node.parent?.is('parenthesized_expression') ? [] : [node.text];
    return node.all.flatMap(listParts);
  };
  return { kind: 'compound', parts: listParts(root) };
}

export function readTargets(node: Node | undefined, path: Assignee['path'] = []): Assignee[] {
  if (node?.is('identifier')) return [{ id: findDeclaration(node) ?? node, path }];
  const unpacks = node?.is('pattern_list', 'tuple_pattern', 'list_pattern', 'list_splat_pattern', 'tuple');
  return node && unpacks ? node.children.flatMap((child, index) => readTargets(child, [...path, index])) : [];
}
