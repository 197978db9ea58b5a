import { ts } from 'ts-morph';
import type { Value, WrittenCall } from '../../../contracts/values.js';
import { parseSource } from '../syntax.js';
import { bare, childrenOf } from '../tests/tree.js';

type Bindings = Map<string, Value | undefined>;

export function readValue(text: string): Value | undefined {
  const [statement] = parseSource('value.ts', `(${text}\n)`).statements;
  return statement && ts.isExpressionStatement(statement) ? literalOf(statement.expression) : undefined;
}

export function readCalls(code: string): WrittenCall[] {
  const bindings: Bindings = new Map();
  const calls: WrittenCall[] = [];
  for (const node of descendants(parseSource('calls.ts', code))) {
    if (ts.isVariableDeclaration(node) && node.initializer) {
      bindings.set(node.name.getText(), literalOf(node.initializer, bindings));
    } else if (ts.isCallExpression(node) || ts.isNewExpression(node)) {
      const callee = ts.isPropertyAccessExpression(node.expression) ? node.expression.name : node.expression;
      const given = (node.arguments ?? []).map((argument) => ({ value: literalOf(argument, bindings) }));
      calls.push({ name: callee.getText(), arguments: given });
    }
  }
  return calls;
}

/** In source order, without recursion: a long chain of operators is a deep tree. */
export function* descendants(root: ts.Node): Generator<ts.Node> {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    yield node;
    for (const child of childrenOf(node).reverse()) pending.push(child);
  }
}

export const unwrap = (node: ts.Node): ts.Node => (ts.isExpression(node) ? bare(node) : node);

export function literalOf(wrapped: ts.Node, bindings?: Bindings): Value | undefined {
  const node = unwrap(wrapped);
  if (node.kind === ts.SyntaxKind.NullKeyword) return { kind: 'nothing' };
  if (node.kind === ts.SyntaxKind.TrueKeyword) return { kind: 'boolean', value: true };
  if (node.kind === ts.SyntaxKind.FalseKeyword) return { kind: 'boolean', value: false };
  if (ts.isNumericLiteral(node)) return { kind: 'number', value: Number(node.text) };
  if (ts.isBigIntLiteral(node)) return { kind: 'number', value: Number(node.text.slice(0, -1)), form: 'big' };
  if (ts.isStringLiteralLike(node)) return { kind: 'string', value: node.text };
  if (ts.isIdentifier(node)) return bindings?.get(node.text);
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken) {
    const operand = literalOf(node.operand, bindings);
    return operand?.kind === 'number' ? { ...operand, value: -operand.value } : undefined;
  }
  if (ts.isArrayLiteralExpression(node)) {
    const items = node.elements.map((element) => literalOf(element, bindings));
    return items.every((item) => item !== undefined) ? { kind: 'list', form: 'list', items } : undefined;
  }
  if (ts.isObjectLiteralExpression(node)) {
    const entries = node.properties.map((property) => entryOf(property, bindings));
    return entries.every((entry) => entry !== undefined)
      ? { kind: 'map', form: 'plain', entries }
      : undefined;
  }
  return undefined;
}

function entryOf(property: ts.ObjectLiteralElementLike, bindings?: Bindings): [Value, Value] | undefined {
  if (!ts.isPropertyAssignment(property) || ts.isComputedPropertyName(property.name)) return undefined;
  const value = literalOf(property.initializer, bindings);
  return value && [{ kind: 'string', value: property.name.text }, value];
}
