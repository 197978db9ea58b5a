import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import { ts } from 'ts-morph';
import type { StepReader } from '../../../common/tests/assertions/reader.js';
import { literal, operation, type Target, type Term } from '../../../common/tests/assertions/steps.js';
import { toleranceOfPlaces } from '../../../common/tests/tolerance.js';
import { isIdentifier } from '../imports.js';
import { globalName, type Path, pathOf } from '../paths.js';
import { declarationOf, variablesIn } from '../scope.js';
import { bare, isCallback, numberOf } from '../tree.js';

export type Reader = StepReader<ts.FunctionLikeDeclaration>;

const pure =
  /^(Math(?!\.random)|Number|String|Boolean|BigInt|Array|Object|JSON|Map|Set|Promise|RegExp|Symbol|\w*Error|Infinity|NaN|parse(Int|Float)|is(NaN|Finite)|expect)(\.|$)/;
const operators = new Map(Object.entries({ '===': '==', '!==': '!=', '&&': 'and', '||': 'or', '!': 'not' }));

export function termOf(expression: ts.Expression, reader: Reader): Term {
  const node = bare(expression);
  const inner = (part: ts.Expression) => termOf(part, reader);
  const known = literalOf(node) ?? nameOf(node, reader);
  if (known) return known;
  if (isCallback(node)) return reader.action(node);
  if (ts.isPropertyAccessExpression(node))
    return { kind: 'member', object: inner(node.expression), key: node.name.text };
  if (ts.isElementAccessExpression(node)) {
    const key = node.argumentExpression;
    const plain = ts.isStringLiteralLike(key) && isIdentifier(key.text);
    return { kind: 'member', object: inner(node.expression), key: plain ? key.text : inner(key) };
  }
  if (ts.isCallExpression(node) || ts.isNewExpression(node)) {
    const [first, second] = node.arguments ?? [];
    if (first && globalName(node.expression, reader.imports) === 'expect.closeTo')
      return closeTo(inner(first), second);
    return {
      kind: 'call',
      callee: inner(node.expression),
      args: node.arguments?.map(inner) ?? [],
      constructs: ts.isNewExpression(node),
    };
  }
  if (ts.isArrayLiteralExpression(node))
    return { kind: 'list', items: node.elements.map(inner), brackets: '[]' };
  if (ts.isObjectLiteralExpression(node))
    return { kind: 'record', entries: node.properties.map((one) => entryOf(one, reader)) };
  if (ts.isBinaryExpression(node))
    return operation(signOf(node.operatorToken.kind), inner(node.left), inner(node.right));
  if (ts.isPrefixUnaryExpression(node)) return operation(signOf(node.operator), inner(node.operand));
  if (ts.isConditionalExpression(node))
    return operation('if', ...[node.condition, node.whenTrue, node.whenFalse].map(inner));
  if (ts.isAwaitExpression(node)) return operation('await', inner(node.expression));
  if (ts.isTypeOfExpression(node)) return operation('typeof', inner(node.expression));
  if (ts.isSpreadElement(node)) return operation('...', inner(node.expression));
  return shapeOf(node, reader);
}

export function closeTo(value: Term, digits: ts.Expression | undefined): Term {
  return {
    kind: 'near',
    value,
    absolute: toleranceOfPlaces(digits ? (numberOf(digits) ?? Number.NEGATIVE_INFINITY) : 2),
  };
}

function literalOf(node: ts.Expression): Term | undefined {
  const number = numberOf(node);
  if (number !== undefined) return literal(number, Object.is(number, -0) ? '-0' : String(number));
  if (ts.isStringLiteralLike(node)) return literal(node.text);
  return ts.isToken(node) ? wordOf(node.getText()) : undefined;
}

export function wordOf(word: string): Term | undefined {
  if (word === 'true' || word === 'false') return literal(word === 'true');
  if (word === 'NaN') return literal(Number.NaN, word);
  return word === 'null' || word === 'undefined' ? literal(null, word) : undefined;
}

function nameOf(node: ts.Expression, { imports }: Reader): Term | undefined {
  const path = pathOf(node, imports);
  if (path && !path.members.includes('?') && !isReassigned(node)) return outer(path);
  const declared = ts.isIdentifier(node) ? declarationOf(node) : undefined;
  return declared && { kind: 'variable', id: declared };
}

/** A `let` that began as an alias may be anything by now, and a constant's value keeps its own history. */
function isReassigned(node: ts.Expression): boolean {
  let root = node;
  while (ts.isPropertyAccessExpression(root) || ts.isElementAccessExpression(root))
    root = bare(root.expression);
  const declared = ts.isIdentifier(root) ? declarationOf(root) : undefined;
  return !!declared && !(ts.getCombinedNodeFlags(declared.parent) & ts.NodeFlags.Const);
}

function outer({ module, members }: Path): Term {
  if (module === '' || isBuiltin(module)) {
    const text = [module, ...members].filter(Boolean).join('.');
    return { kind: 'outer', text, origin: pure.test(text) ? 'pure' : 'other' };
  }
  const own = posix.parse(module).name.replace(/\W/g, '_');
  const named = members[0] === 'default' ? members.slice(1) : members;
  return { kind: 'outer', text: named.length > 0 ? named.join('.') : own, origin: 'project' };
}

function entryOf(property: ts.ObjectLiteralElementLike, reader: Reader): [Term, Term] {
  if (ts.isSpreadAssignment(property))
    return [{ kind: 'compound', parts: ['...'] }, termOf(property.expression, reader)];
  const { name } = property;
  const key = ts.isComputedPropertyName(name) ? termOf(name.expression, reader) : literal(name.text);
  if (ts.isShorthandPropertyAssignment(property)) return [key, termOf(property.name, reader)];
  return [
    key,
    ts.isPropertyAssignment(property) ? termOf(property.initializer, reader) : reader.action(property),
  ];
}

function signOf(kind: ts.SyntaxKind): string {
  const sign = ts.tokenToString(kind) ?? '';
  return operators.get(sign) ?? (sign === '==' || sign === '!=' ? `loosely ${sign}` : sign);
}

/** Its tokens and the terms between them, without types and what a formatter adds. */
export function shapeOf(root: ts.Node, reader: Reader): Term {
  const partsOf = (node: ts.Node): (string | Term)[] => {
    if (
      ts.isJSDoc(node) ||
      (ts.isTypeNode(node) && !ts.isExpression(node) && !ts.isExpressionWithTypeArguments(node))
    )
      return [];
    if (ts.isIdentifier(node)) return variablesIn(node).length > 0 ? [termOf(node, reader)] : [node.text];
    if (ts.isToken(node) && (node === root || !ts.isLiteralExpression(node))) {
      const text = ts.isJsxText(node) ? node.text.trim().replace(/\s+/g, ' ') : node.getText();
      return /^[;,:()]?$/.test(text) ? [] : [text];
    }
    return node !== root && ts.isExpression(node) && !ts.isJsxAttributes(node)
      ? [termOf(node, reader)]
      : node.getChildren().flatMap(partsOf);
  };
  const shape: Term = { kind: 'compound', parts: partsOf(root) };
  const renders = ts.isJsxElement(root) || ts.isJsxSelfClosingElement(root);
  return renders
    ? { kind: 'call', callee: { kind: 'outer', text: 'jsx', origin: 'pure' }, args: [shape] }
    : shape;
}

export function targetsOf(name: ts.BindingName, path: Target['path'] = []): Target[] {
  if (ts.isIdentifier(name)) return [{ id: declarationOf(name) ?? name, path }];
  return [...name.elements].flatMap((element, index) => {
    if (ts.isOmittedExpression(element)) return [];
    const key = ts.isArrayBindingPattern(name) ? index : (element.propertyName ?? element.name).getText();
    return targetsOf(element.name, [...path, element.dotDotDotToken ? 'rest' : key]);
  });
}
