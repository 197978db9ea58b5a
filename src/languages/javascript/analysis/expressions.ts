// Reads the names, members and wrappers in the expressions of a source file.
import { ts } from 'ts-morph';
import type { FunctionValue } from '../tree.js';
import { isBinary, isFunctionValue } from '../tree.js';

/** What a node that only wraps a value wraps: parentheses, a cast, or a compiler's `(0, f)`. */
export function unwrapOnce(node: ts.Node): ts.Expression | undefined {
  switch (node.kind) {
    case ts.SyntaxKind.ParenthesizedExpression:
    case ts.SyntaxKind.AsExpression:
    case ts.SyntaxKind.SatisfiesExpression:
    case ts.SyntaxKind.NonNullExpression:
    case ts.SyntaxKind.TypeAssertionExpression:
      return (node as ts.ParenthesizedExpression).expression;
    default:
      if (!isBinary(node, ts.SyntaxKind.CommaToken)) return undefined;
      return ts.isNumericLiteral(node.left) ? node.right : undefined;
  }
}

export function unwrap(node: ts.Node): ts.Node {
  const inner = unwrapOnce(node);
  return inner ? unwrap(inner) : node;
}

/** One step of `a.b`, `a['b']`, or the type `a.B`. */
export function readMember(node: ts.Node): { object: ts.Node; name: string } | undefined {
  if (ts.isPropertyAccessExpression(node)) return { object: node.expression, name: node.name.text };
  if (ts.isQualifiedName(node)) return { object: node.left, name: node.right.text };
  if (ts.isElementAccessExpression(node) && ts.isStringLiteralLike(node.argumentExpression)) {
    return { object: node.expression, name: node.argumentExpression.text };
  }
  return undefined;
}

export function readChain(node: ts.Node): { root: ts.Node; members: string[] } {
  const members: string[] = [];
  let root = unwrap(node);
  for (let step = readMember(root); step; step = readMember(root)) {
    members.unshift(step.name);
    root = unwrap(step.object);
  }
  return { root, members };
}

/** `a.b` for `a.b` and for a call of it; empty for any other expression. */
export function readDottedName(node: ts.Node): string {
  const { root, members } = readChain(ts.isCallExpression(node) ? node.expression : node);
  return ts.isIdentifier(root) ? [root.text, ...members].join('.') : '';
}

/** `Object.assign` for a call of it; empty for anything without a plain callee. */
export function nameCallee(node: ts.Node): string {
  return ts.isCallExpression(node) ? readDottedName(node) : '';
}

/** A name that is computed at run time is written `@@iterator`, so that it has no dot. */
export function nameKey(name: ts.PropertyName | ts.BindingName): string {
  const key = ts.isComputedPropertyName(name) ? unwrap(name.expression) : name;
  if (ts.isStringLiteralLike(key) || ts.isNumericLiteral(key) || (key === name && ts.isMemberName(key)))
    return key.text;
  const code = key.getText().replace('Symbol.', '');
  return `@@${code.replace(/[^\w$]/g, '')}`;
}

export function findProperty(object: ts.Node | undefined, key: string): ts.Node | undefined {
  if (!object || !ts.isObjectLiteralExpression(object)) return undefined;
  const property = object.properties.find(({ name }) => name && nameKey(name) === key);
  return property && ts.isPropertyAssignment(property) ? unwrap(property.initializer) : property;
}

/** A function that is called where it is written. What it declares counts as top-level. */
export function readWrapperCall(node: ts.Node): { wrapper: FunctionValue; given: ts.Node[] } | undefined {
  if (!ts.isCallExpression(node)) return undefined;
  const { root, members } = readChain(node.expression);
  if (!isFunctionValue(root) || !['', 'call'].includes(members.join())) return undefined;
  return { wrapper: root, given: node.arguments.slice(members.length).map(unwrap) };
}
