// Reads plain values, and the calls that are written with them, from JavaScript source.
import { ts } from 'ts-morph';
import type { Value, WrittenCall } from '../../../contracts/values.js';
import { type AssignedValues, completeList, completeMap, negate } from '../../common/values/literals.js';
import { parseSource } from '../syntax.js';
import { bare, listChildren } from '../tree.js';

export function readValue(text: string): Value | undefined {
  const [statement] = parseSource('value.ts', `(${text}\n)`).statements;
  return statement && ts.isExpressionStatement(statement) ? readLiteral(statement.expression) : undefined;
}

export function readCalls(code: string): WrittenCall[] {
  const variables: AssignedValues = new Map();
  const calls: WrittenCall[] = [];
  for (const node of walkTree(parseSource('calls.ts', code))) {
    if (ts.isVariableDeclaration(node) && node.initializer) {
      variables.set(node.name.getText(), readLiteral(node.initializer, variables));
    } else if (ts.isCallOrNewExpression(node)) {
      const callee = ts.isPropertyAccessExpression(node.expression) ? node.expression.name : node.expression;
      const given = (node.arguments ?? []).map((argument) => ({ value: readLiteral(argument, variables) }));
      calls.push({ name: callee.getText(), arguments: given });
    }
  }
  return calls;
}

/** In source order, without recursion: a long chain of operators is a deep tree. */
export function* walkTree(root: ts.Node): Generator<ts.Node> {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    yield node;
    for (const child of listChildren(node).reverse()) pending.push(child);
  }
}

export const unwrap = (node: ts.Node): ts.Node => (ts.isExpression(node) ? bare(node) : node);

export function readLiteral(wrapped: ts.Node, variables?: AssignedValues): Value | undefined {
  const node = unwrap(wrapped);
  if (node.kind === ts.SyntaxKind.NullKeyword) return { kind: 'nothing' };
  if (node.kind === ts.SyntaxKind.TrueKeyword) return { kind: 'boolean', value: true };
  if (node.kind === ts.SyntaxKind.FalseKeyword) return { kind: 'boolean', value: false };
  if (ts.isNumericLiteral(node)) return { kind: 'number', value: Number(node.text) };
  if (ts.isBigIntLiteral(node)) return { kind: 'number', value: Number(node.text.slice(0, -1)), form: 'big' };
  if (ts.isStringLiteralLike(node)) return { kind: 'string', value: node.text };
  if (ts.isIdentifier(node)) return variables?.get(node.text);
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken)
    return negate(readLiteral(node.operand, variables));
  if (ts.isArrayLiteralExpression(node)) {
    const items = node.elements.map((element) => readLiteral(element, variables));
    return completeList(items, 'list');
  }
  if (!ts.isObjectLiteralExpression(node)) return undefined;
  return completeMap(node.properties.map((property) => readEntry(property, variables)));
}

function readEntry(property: ts.ObjectLiteralElementLike, variables?: AssignedValues): (Value | undefined)[] {
  if (!ts.isPropertyAssignment(property) || ts.isComputedPropertyName(property.name)) return [];
  return [{ kind: 'string', value: property.name.text }, readLiteral(property.initializer, variables)];
}
