// What the names in Python code stand for, through scopes, imports and aliases, and how to rename them.

import type { Import } from '../../../contracts/cases.js';
import type { Names } from '../../common/tests/names.js';
import { boundName } from '../../common/tests/names.js';
import { applySplices } from '../../common/tests/splice.js';
import { buildSet } from '../../common/values/tables.js';
import { bindsPackage, readImport } from './imports.js';
import { readString } from './literals.js';
import type { Node } from './tree.js';
import { bare, findCallee, listDecorators, parse, readDefinedName, splitArguments } from './tree.js';
import { operand, replacing } from './write-code.js';

export function readNames(code: string): Names {
  return readNodeNames(parse(code));
}

/** For a whole piece of code, or for one statement of a file. A fixture that is asked for counts as used. */
export function readNodeNames(root: Node): Names {
  const outer = findVariables(root).filter(isOuter);
  const declares = (name: Node) => isBinding(name) && findScope(name).is('module');
  return {
    binds: [...new Set(outer.filter(declares).map((name) => name.text))],
    uses: outer
      .filter((name) => !declares(name) || name.parent?.is('augmented_assignment'))
      .map((name) => name.text),
  };
}

export function rename(code: string, from: string, to: string): string {
  return replaceOuter(code, from, () => to);
}

export function substitute(code: string, name: string, value: string): string {
  return replaceOuter(code, name, (mention) => fitValue(mention, value));
}

const takeAnyValue = buildSet(
  'expression_statement argument_list keyword_argument list tuple pair assignment',
);

/** `value`, in brackets if it needs them in the place of `mention`. */
function fitValue(mention: Node, value: string): string {
  if (takeAnyValue.has(mention.parent?.type ?? '')) return value;
  return operand(value, !mention.parent?.is('comparison_operator'));
}

function replaceOuter(code: string, name: string, replacement: (mention: Node) => string): string {
  if (!code.includes(name)) return code;
  const mentions = findVariables(parse(code)).filter((one) => one.text === name && isOuter(one));
  return applySplices(
    code,
    mentions.map((one) => replacing(one, replacement(one))),
  );
}

/** The identifiers that name a variable, as opposed to an attribute, a keyword or a module. */
export function findVariables(root: Node): Node[] {
  return root.descendants('identifier').filter((name) => {
    if (name.role === 'attribute' || (name.role === 'name' && name.parent?.is('keyword_argument')))
      return false;
    if (!name.ancestor('import_statement', 'import_from_statement', 'future_import_statement')) return true;
    return isBinding(name);
  });
}

const patterns = buildSet(
  'pattern_list tuple_pattern list_pattern list_splat_pattern dictionary_splat_pattern',
);

export function isBinding(name: Node): boolean {
  let node = name;
  while (node.parent && isUnpacked(node, node.parent)) node = node.parent;
  const { parent, role } = node;
  if (!parent) return false;
  if (parent.is('dotted_name')) {
    return parent.role === 'name' && !parent.parent?.is('aliased_import') && parent.children[0] === node;
  }
  if (role === 'left')
    return parent.is('assignment', 'augmented_assignment', 'for_statement', 'for_in_clause');
  if (role === 'name') return !parent.is('keyword_argument');
  return (
    role === 'alias' || parent.is('parameters', 'lambda_parameters', 'typed_parameter', 'as_pattern_target')
  );
}

function isUnpacked(node: Node, parent: Node): boolean {
  return patterns.has(parent.type) || (parent.is('tuple', 'list') && !!node.ancestor('as_pattern_target'));
}

/** Declared at the top level or nowhere in the code, or a fixture, which pytest looks up there by name. */
function isOuter(name: Node): boolean {
  const declared = findDeclaration(name);
  return !declared || findScope(declared).is('module') || asksForFixture(declared);
}

export function isParameter(declared: Node): boolean {
  return !!declared.ancestor('parameters', 'lambda_parameters');
}

function asksForFixture(declared: Node): boolean {
  const owner = findScope(declared);
  if (!isParameter(declared) || declared.text === 'self' || owner.ancestor('function_definition'))
    return false;
  const decorators = owner.parent ? listDecorators(owner.parent) : [];
  return readDefinedName(owner).startsWith('test') || decorators.some((one) => /\bfixture\b/.test(one.text));
}

export function findDeclaration(name: Node): Node | undefined {
  const own = findScope(name);
  for (let scope: Node | undefined = own; scope; scope = scope.parent && findScope(scope)) {
    // A method does not see the variables of its class.
    if (scope !== own && scope.is('class_definition')) continue;
    const declared = listDeclarations(scope).get(name.text);
    if (declared) return declared;
  }
  return undefined;
}

const declarations = new WeakMap<Node, Map<string, Node>>();

function listDeclarations(scope: Node): Map<string, Node> {
  const known = declarations.get(scope);
  if (known) return known;
  const own = scope.descendants('identifier').filter((name) => findScope(name) === scope);
  const elsewhere = own
    .filter((name) => name.parent?.is('global_statement', 'nonlocal_statement'))
    .map((name) => name.text);
  const bound = own.filter((name) => isBinding(name) && !elsewhere.includes(name.text));
  const found = new Map(bound.reverse().map((name) => [name.text, name]));
  declarations.set(scope, found);
  return found;
}

const comprehensions = buildSet(
  'list_comprehension set_comprehension dictionary_comprehension generator_expression',
);

/** The scope in which a node is evaluated. A function's name, defaults and annotations lie outside it. */
export function findScope(node: Node): Node {
  let child = node;
  for (let parent = node.parent; parent; child = parent, parent = parent.parent) {
    if (comprehensions.has(parent.type) && !node.parent?.is('named_expression')) {
      const source = parent.children.find((one) => one.is('for_in_clause'))?.field('right');
      if (!source || node.start < source.start || node.end > source.end) return parent;
    }
    if (!parent.is('function_definition', 'lambda', 'class_definition')) continue;
    if (child.role === 'body' || (child.role === 'parameters' && node.is('identifier') && isBinding(node)))
      return parent;
  }
  return child;
}

const longestAliasChain = 20;

/**
 * What an expression names, whatever aliases lie between: `unittest.mock.patch`, `open`. A parameter
 * stands for itself, as in `self.assertEqual` and `monkeypatch.setattr`. `?` is a computed attribute.
 */
export function resolvePath(expression: Node, imports: Import[], depth = 0): string | undefined {
  const node = bare(expression);
  if (depth > longestAliasChain) return undefined;
  if (node.is('attribute')) {
    const owner = node.children[0] && resolvePath(node.children[0], imports, depth);
    return owner && dropBuiltins(`${owner}.${node.field('attribute')?.text}`);
  }
  if (node.is('call') && findCallee(node).text === 'getattr') {
    const [owner, name] = splitArguments(node).positional;
    const path = owner && resolvePath(owner, imports, depth);
    return path && dropBuiltins(`${path}.${readString(name) ?? '?'}`);
  }
  if (!node.is('identifier')) return undefined;
  const declared = findDeclaration(node);
  if (declared && isParameter(declared)) return node.text;
  const statement = declared?.ancestor('import_statement', 'import_from_statement');
  if (declared && !statement) {
    const value = declared.parent?.is('assignment') ? declared.parent.field('right') : undefined;
    return value && resolvePath(value, imports, depth + 1);
  }
  const imported = ((statement && readImport(statement)) ?? imports).find(
    (one) => boundName(one) === node.text,
  );
  return imported ? importPath(imported) : node.text;
}

export function importPath(imported: Import): string {
  if (bindsPackage(imported)) return boundName(imported);
  const path = imported.name === undefined ? imported.module : `${imported.module}.${imported.name}`;
  return dropBuiltins(path).replace(/^mock(?=\.|$)/, 'unittest.mock');
}

/** The path of what a call or a decorator calls. */
export function calledPath(node: Node | undefined, imports: Import[]): string {
  return (node && resolvePath(findCallee(node), imports)) ?? '';
}

function dropBuiltins(path: string): string {
  return path.replace(/^builtins\./, '');
}
