// What a test names and what it replaces, beyond its own variables.

import { ts } from 'ts-morph';
import type { Import } from '../../../../contracts/cases.js';
import type { OuterName, Replacement } from '../../../common/tests/guardrails/guardrails.js';
import { bare, descendants, isAccess, isAssignment, readString } from '../../tree.js';
import { isModuleMock } from '../module-syntax.js';
import { globalName, type MemberPath, member, modulePath, readAccessedKey, resolvePath } from '../paths.js';
import { findVariables, isDeclaration } from '../scope.js';

export interface NamedPath extends OuterName<ts.Expression> {
  path: MemberPath;
}

/** A test with its support, as the guardrails see it. */
export interface ParsedTest {
  source: ts.SourceFile;
  imports: Import[];
  mentions: NamedPath[];
  replacements: Replacement<MemberPath>[];
}

const mockApi = /^(expect|(vi|jest)\.\w+|mock\.\w+)$/;
/** By the method's name alone, because it may be called on a test's context, or on sinon: `t.mock.method`. */
const spyCall =
  /(^|\.)(spyOn|replaceProperty|mock\.(method|getter|setter|property)|sinon\.(stub|spy|replace))$/;

export function findMentions(source: ts.SourceFile, imports: Import[]): NamedPath[] {
  const variables = findVariables(source).filter((name) => !isDeclaration(name));
  const mentions: NamedPath[] = [];
  for (const root of [...variables, ...descendants(source).filter(ts.isCallExpression)]) {
    if (!resolvePath(root, imports)) continue;
    if (ts.findAncestor(root, (one) => ts.isTypeReferenceNode(one) || ts.isTypeQueryNode(one))) continue;
    let node: ts.Expression = root;
    while (isPartOfParent(node)) node = node.parent as ts.Expression;
    const path = resolvePath(node, imports);
    if (path) mentions.push({ node, path, name: joinPath(path), inspected: isInspected(node, imports) });
  }
  return mentions;
}

export function joinPath({ module, members }: MemberPath): string {
  return [module, ...members].filter(Boolean).join('.');
}

function isPartOfParent(node: ts.Expression): boolean {
  const { parent } = node;
  if (isAccess(parent)) return parent.expression === node;
  return ts.isAwaitExpression(parent) || (ts.isExpression(parent) && bare(parent) !== parent);
}

function isInspected(node: ts.Expression, imports: Import[]): boolean {
  const { parent } = node;
  // An alias is followed to where it is used.
  if (ts.isVariableDeclaration(parent)) return !ts.isArrayBindingPattern(parent.name);
  if (isAssignment(parent)) return parent.left === node;
  if (!ts.isCallExpression(parent) || parent.arguments[0] !== node) return false;
  return mockApi.test(globalName(parent.expression, imports) ?? '') || isSpy(parent);
}

export function findReplacements(source: ts.SourceFile, imports: Import[]): Replacement<MemberPath>[] {
  return descendants(source).flatMap((node) => {
    if (ts.isCallExpression(node)) return readMockCall(node, imports);
    const written = findWriteTarget(node);
    if (!written) return [];
    return unpackTargets(bare(written)).map((target) => {
      if (isAccess(target)) return replaceMember(target.expression, readAccessedKey(target), imports);
      return { path: resolvePath(target, imports) };
    });
  });
}

/** What the node assigns to, or deletes. */
export function findWriteTarget(node: ts.Node): ts.Expression | undefined {
  if (isAssignment(node)) return node.left;
  return ts.isDeleteExpression(node) ? node.expression : undefined;
}

function readMockCall(call: ts.CallExpression, imports: Import[]): Replacement<MemberPath>[] {
  const [first, second] = call.arguments;
  if (!first) return [];
  const name = globalName(call.expression, imports) ?? '';
  if (isModuleMock(name) || call.expression.getText().endsWith('.mock.module'))
    return [{ path: modulePath(readName(first)) }];
  if (name === 'vi.stubGlobal') return [{ path: { module: '', members: [readName(first)] } }];
  if (/^Object\.(assign|defineProperties)$/.test(name)) {
    if (!second || !ts.isObjectLiteralExpression(second)) return [replaceMember(first, '?', imports)];
    const keys = second.properties.map((one) => one.name?.getText().replace(/['"]/g, '') ?? '?');
    return keys.map((key) => replaceMember(first, key, imports));
  }
  const defines = /^(Object|Reflect)\.(defineProperty|set|deleteProperty)$/.test(name);
  return defines || isSpy(call) ? [replaceMember(first, readName(second), imports)] : [];
}

function replaceMember(owner: ts.Expression, key: string, imports: Import[]): Replacement<MemberPath> {
  const path = resolvePath(owner, imports);
  return { key, path: path && member(path, key) };
}

function unpackTargets(target: ts.Expression): ts.Expression[] {
  if (ts.isArrayLiteralExpression(target)) return target.elements.flatMap(unpackTargets);
  if (!ts.isObjectLiteralExpression(target)) return [target];
  return target.properties.flatMap((one) => {
    if (ts.isPropertyAssignment(one)) return unpackTargets(one.initializer);
    return ts.isShorthandPropertyAssignment(one) ? [one.name] : [];
  });
}

function isSpy(call: ts.CallExpression): boolean {
  return call.arguments.length > 1 && spyCall.test(call.expression.getText());
}

/** The text of a string, or the module in `vi.mock(import('./cart.js'))`. For anything else, `?`. */
function readName(node: ts.Expression | undefined): string {
  if (node && ts.isCallExpression(node) && /^(import|require\.resolve)$/.test(node.expression.getText()))
    return readName(node.arguments[0]);
  return readString(node) ?? '?';
}

/** The names of all that the test replaces, but for members of its own objects. */
export function listReplaced({ replacements }: ParsedTest): string[] {
  return replacements.flatMap(({ path }) => (path ? joinPath(path) : []));
}
