// Follows imports and aliases to what an expression in a JavaScript test really names.
import { ts } from 'ts-morph';
import type { Import } from '../../../contracts/cases.js';
import { bare, isAccess, readString } from '../tree.js';
import { frameworkNames, isAssertModule, isFrameworkModule, lookUp } from './framework.js';
import { requiredModule } from './imports.js';
import { findDeclaration } from './scope.js';
import { isStdAssert, stdAssertions } from './std-assert.js';

/** What an expression names, whatever aliases lie between. Globals and the framework have the module `''`. */
export interface MemberPath {
  module: string;
  /** `?` stands for a computed key. */
  members: string[];
}

const globalObjects = ['globalThis', 'global', 'window', 'self'];
const longestAliasChain = 20;

export function resolvePath(expression: ts.Expression, imports: Import[], depth = 0): MemberPath | undefined {
  if (depth > longestAliasChain) return undefined;
  const node = bare(expression);
  if (isAccess(node)) {
    const owner = resolvePath(node.expression, imports, depth);
    return owner && member(owner, readAccessedKey(node));
  }
  if (ts.isAwaitExpression(node)) return resolvePath(node.expression, imports, depth);
  if (ts.isCallExpression(node)) {
    const module = requiredModule(node) ?? importedModule(node);
    return module === undefined ? undefined : modulePath(module);
  }
  if (!ts.isIdentifier(node)) return undefined;
  const declared = findDeclaration(node);
  const imported = imports.find(({ local }) => local === node.text);
  if (imported && (!declared || ts.findAncestor(declared, ts.isImportDeclaration)))
    return importPath(imported);
  if (declared) return resolveAlias(declared.parent, imports, depth + 1);
  return member({ module: '', members: [] }, node.text);
}

export function importPath({ module, name }: Import): MemberPath {
  return name === undefined ? modulePath(module) : member(modulePath(module), name);
}

/** Such as `vi.fn` or `assert.equal`; nothing for what is neither a global nor the framework's. */
export function globalName(expression: ts.Expression, imports: Import[]): string | undefined {
  const path = resolvePath(expression, imports);
  return path?.module === '' ? path.members.join('.') : undefined;
}

export function readAccessedKey(node: ts.PropertyAccessExpression | ts.ElementAccessExpression): string {
  if (ts.isPropertyAccessExpression(node)) return node.name.text;
  return readString(node.argumentExpression) ?? '?';
}

export function modulePath(module: string): MemberPath {
  if (isAssertModule(module)) return { module: '', members: ['assert'] };
  if (module === 'node:test') return { module: '', members: ['test'] };
  if (isFrameworkModule(module)) return { module: '', members: [] };
  const name = module.replace(/^node:/, '');
  if (name === 'process') return { module: '', members: ['process'] };
  return name === 'fs/promises' ? { module: 'fs', members: ['promises'] } : { module: name, members: [] };
}

export function member(owner: MemberPath, key: string): MemberPath {
  const { module, members } = owner;
  const global = module === '' ? members.join('.') : undefined;
  if (global === 'Deno' && key === 'test') return { module, members: [key] };
  const method = isStdAssert(module) && lookUp(stdAssertions, key);
  if (method) return { module: '', members: ['assert', method] };
  // node:test's module is its `test` function, which holds the other exports.
  if (global === 'test' && frameworkNames.includes(key)) return { module, members: [key] };
  const isSameThing =
    (module === '' && members.length === 0 && globalObjects.includes(key)) ||
    (global === 'assert' && key === 'strict') ||
    (key === 'default' && !module.startsWith('.') && members.length === (module === '' ? 1 : 0));
  return isSameThing ? owner : { module, members: [...members, key] };
}

function importedModule(call: ts.CallExpression): string | undefined {
  const loads =
    call.expression.kind === ts.SyntaxKind.ImportKeyword ||
    (ts.isPropertyAccessExpression(call.expression) && call.expression.name.text === 'getBuiltinModule');
  return loads ? readString(call.arguments[0]) : undefined;
}

function resolveAlias(declaration: ts.Node, imports: Import[], depth: number): MemberPath | undefined {
  if (ts.isVariableDeclaration(declaration)) {
    return declaration.initializer && resolvePath(declaration.initializer, imports, depth);
  }
  if (!ts.isBindingElement(declaration) || !ts.isObjectBindingPattern(declaration.parent)) return undefined;
  const owner = resolveAlias(declaration.parent.parent, imports, depth);
  const key = declaration.propertyName ?? declaration.name;
  if (!owner || declaration.dotDotDotToken) return owner;
  return member(owner, ts.isIdentifier(key) || ts.isStringLiteral(key) ? key.text : '?');
}
