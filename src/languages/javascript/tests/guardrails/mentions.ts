import { ts } from 'ts-morph';
import type { Import } from '../../../../contracts/cases.js';
import { globalName, keyOf, member, modulePath, type Path, pathOf } from '../paths.js';
import { isDeclaration, variablesIn } from '../scope.js';
import { isModuleMock } from '../suite.js';
import { bare, descendants, isAssignment } from '../tree.js';

/** A place where a test names something that is not its own. */
export interface Mention {
  node: ts.Expression;
  path: Path;
  /** Such as `fs.writeFileSync` or `fetch`. */
  name: string;
  /** `inspected`: it is only stored, or handed to the framework's `expect` or mock API. */
  role: 'used' | 'inspected';
}

/** Something that a test replaces: by a mock, a spy or an assignment. */
export interface Replacement {
  /** Nothing if the owner is the test's own object. */
  path?: Path;
  key?: string;
}

const mockApi = /^(expect|(vi|jest)\.\w+|mock\.\w+)$/;

export function mentionsIn(source: ts.SourceFile, imports: Import[]): Mention[] {
  const roots = [
    ...variablesIn(source).filter((name) => !isDeclaration(name)),
    ...descendants(source).filter(ts.isCallExpression),
  ];
  return roots.flatMap((root) => {
    if (
      !pathOf(root, imports) ||
      ts.findAncestor(root, ts.isTypeReferenceNode) ||
      ts.findAncestor(root, ts.isTypeQueryNode)
    )
      return [];
    let node: ts.Expression = root;
    while (isPartOfParent(node)) node = node.parent as ts.Expression;
    const path = pathOf(node, imports);
    return path
      ? [{ node, path, name: nameOf(path), role: isInspected(node, imports) ? 'inspected' : 'used' }]
      : [];
  });
}

export function nameOf({ module, members }: Path): string {
  return [module, ...members].filter(Boolean).join('.');
}

function isPartOfParent(node: ts.Expression): boolean {
  const { parent } = node;
  if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent))
    return parent.expression === node;
  return ts.isAwaitExpression(parent) || (ts.isExpression(parent) && bare(parent) !== parent);
}

function isInspected(node: ts.Expression, imports: Import[]): boolean {
  const { parent } = node;
  // An alias is followed to where it is used.
  if (ts.isVariableDeclaration(parent)) return !ts.isArrayBindingPattern(parent.name);
  if (isAssignment(parent)) return parent.left === node;
  if (!ts.isCallExpression(parent) || parent.arguments[0] !== node) return false;
  return mockApi.test(globalName(parent.expression, imports) ?? '') || spyKey(parent) !== undefined;
}

export function replacementsIn(source: ts.SourceFile, imports: Import[]): Replacement[] {
  const of = (owner: ts.Expression, key: string): Replacement => {
    const path = pathOf(owner, imports);
    return { key, path: path && member(path, key) };
  };
  return descendants(source).flatMap((node): Replacement[] => {
    if (isAssignment(node) || ts.isDeleteExpression(node)) {
      return assignedIn(bare(isAssignment(node) ? node.left : node.expression)).map((target) =>
        ts.isPropertyAccessExpression(target) || ts.isElementAccessExpression(target)
          ? of(target.expression, keyOf(target))
          : { path: pathOf(target, imports) },
      );
    }
    const [first, second] = ts.isCallExpression(node) ? node.arguments : [];
    if (!first || !ts.isCallExpression(node)) return [];
    const name = globalName(node.expression, imports);
    const text = literalIn(first);
    if (isModuleMock(name) || /\.mock\.module$/.test(node.expression.getText()))
      return [{ path: modulePath(text ?? '?') }];
    if (name === 'vi.stubGlobal') return [{ path: { module: '', members: [text ?? '?'] } }];
    if (/^Object\.(assign|defineProperties)$/.test(name ?? '')) {
      const keys =
        second && ts.isObjectLiteralExpression(second)
          ? second.properties.map((one) => one.name?.getText().replace(/['"]/g, '') ?? '?')
          : ['?'];
      return keys.map((key) => of(first, key));
    }
    const key = /^(Object|Reflect)\.(defineProperty|set|deleteProperty)$/.test(name ?? '')
      ? (literalIn(second) ?? '?')
      : spyKey(node);
    return key === undefined ? [] : [of(first, key)];
  });
}

function assignedIn(target: ts.Expression): ts.Expression[] {
  if (ts.isArrayLiteralExpression(target)) return target.elements.flatMap(assignedIn);
  if (!ts.isObjectLiteralExpression(target)) return [target];
  return target.properties.flatMap((one) =>
    ts.isPropertyAssignment(one)
      ? assignedIn(one.initializer)
      : ts.isShorthandPropertyAssignment(one)
        ? [one.name]
        : [],
  );
}

/** By the method's name alone, because it may be called on a test's context, or on sinon. */
function spyKey({ expression, arguments: [, key] }: ts.CallExpression): string | undefined {
  const spies =
    /(^|\.)(spyOn|replaceProperty|mock\.(method|getter|setter|property)|sinon\.(stub|spy|replace))$/.test(
      expression.getText(),
    );
  return spies && key ? (literalIn(key) ?? '?') : undefined;
}

/** Also the module in `vi.mock(import('./cart.js'))`. */
function literalIn(node: ts.Expression | undefined): string | undefined {
  if (node && ts.isCallExpression(node))
    return /^(import|require\.resolve)$/.test(node.expression.getText())
      ? literalIn(node.arguments[0])
      : undefined;
  return node && ts.isStringLiteralLike(node) ? node.text : undefined;
}
