// Reads what a JavaScript body does with its variables, which shows their types where none are declared.
import { ts } from 'ts-morph';
import type { CodeSymbol } from '../../../contracts/code-model.js';
import {
  type AccessPath,
  answerStep,
  type Shape,
  type TypeScope,
  type Usage,
} from '../../../contracts/values.js';
import * as shapes from '../../common/values/shapes.js';
import { buildSet } from '../../common/values/tables.js';
import { isOfVariable, keepIfAnswer, UsageBuilder } from '../../common/values/usages.js';
import { parseSource } from '../syntax.js';
import { isAccess, isAssignment, isBinary, isText, readString } from '../tree.js';
import { copies, elementPositions, firstArguments, leftOut, mutators, receivers } from './library.js';
import { readLiteral, unwrap, walkTree } from './literals.js';
import { readType } from './types.js';

const usage = new UsageBuilder(readPath, (node) =>
  node.getText() === 'undefined' ? leftOut : readLiteral(node),
);

const builtInFields = buildSet('size constructor prototype byteLength');
const callbackNames = buildSet('cb callback done next');
const givesText = /\.(to(Lower|Upper)Case|trim|charAt|join)$/;
const integerOperator = /^(%|&|\||\^|<<|>>>?)=?$/;
const numberOperator = /^(-|\*\*?|\/)=?$/;
/** `constructor(private readonly root = 'data')` assigns `this.root`. */
const parameterProperty = /[(,]\s*(?:(?:public|protected|private|readonly|override) )+([\w$]+)/g;

export function readUsages(symbol: CodeSymbol, text: string, scope: TypeScope): Usage[] {
  return readAllUsages(symbol, text, scope).filter(isOfVariable);
}

export function readAllUsages(symbol: CodeSymbol, text: string, scope: TypeScope): Usage[] {
  const parse = (code: string) => [...walkTree(parseSource(symbol.file, code))];
  const usages: Usage[] = [];
  for (const [, name = ''] of symbol.signature.matchAll(parameterProperty))
    usages.push({ kind: 'alias', at: ['this', name], of: [name] });
  for (const { name } of symbol.parameters) {
    const destructured = /^[{[]/.test(name) && parse(`const ${name} = _;`).find(ts.isVariableDeclaration);
    if (destructured) usages.push(...fromBinding(destructured.name, [name]));
  }
  for (const node of parse(`async function* f() { ${text.slice(symbol.body.start, symbol.body.end)}\n}`)) {
    usages.push(...fromNode(node, scope));
    const changed = findChangedNode(node);
    if (changed) usages.push(...usage.touched(changed, 'changed'));
    const field = findReadField(node);
    if (field && field.at(-1) !== '[]' && !field.some((step) => builtInFields.has(step)))
      usages.push({ kind: 'read', at: field });
  }
  return usages;
}

function fromNode(node: ts.Node, scope: TypeScope): Usage[] {
  if (ts.isVariableDeclaration(node) && node.initializer)
    return fromBinding(node.name, readPath(node.initializer));
  if (ts.isBinaryExpression(node)) return fromOperator(node, scope);
  if (ts.isCallOrNewExpression(node)) return [...fromCallee(node), ...fromArguments(node)];
  if (ts.isForOfStatement(node)) return fromLoop(node);
  if (ts.isForInStatement(node)) return usage.is(node.expression, shapes.map());
  if (ts.isSpreadElement(node) || (ts.isPropertyAccessExpression(node) && node.name.text === 'length'))
    return usage.is(node.expression, 'sequence');
  if (ts.isYieldExpression(node) && node.asteriskToken && node.expression)
    return usage.is(node.expression, 'sequence');
  if (ts.isElementAccessExpression(node) && node.argumentExpression.getText() === 'Symbol.asyncIterator')
    return usage.is(node.expression, shapes.list(shapes.unknown, 'async-iterator'), 'checked');
  if (ts.isElementAccessExpression(node) && !ts.isStringLiteralLike(node.argumentExpression))
    return [
      ...usage.is(node.expression, 'sequence'),
      ...usage.is(node.argumentExpression, shapes.integer, 'hinted'),
    ];
  if (ts.isCaseClause(node)) return fromEquality(node.parent.parent.expression, node.expression, scope);
  if (ts.isTemplateSpan(node)) return usage.is(node.expression, shapes.string, 'hinted');
  if (ts.isIfStatement(node)) return usage.is(node.expression, shapes.boolean, 'hinted');
  if (ts.isConditionalExpression(node)) return usage.is(node.condition, shapes.boolean, 'hinted');
  if (isUnary(node) && node.operator !== ts.SyntaxKind.ExclamationToken)
    return usage.is(node.operand, shapes.number);
  return [];
}

const isUnary = (node: ts.Node) => ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node);

function fromLoop({ initializer, expression, awaitModifier }: ts.ForOfStatement): Usage[] {
  const usages = usage.is(
    expression,
    awaitModifier ? shapes.list(shapes.unknown, 'async-iterator') : 'sequence',
  );
  const variable = ts.isVariableDeclarationList(initializer) && initializer.declarations[0];
  if (variable) usages.push(...fromBinding(variable.name, readPath(expression)?.concat('[]')));
  return usages;
}

function fromOperator({ left, right, operatorToken }: ts.BinaryExpression, scope: TypeScope): Usage[] {
  const operator = operatorToken.getText();
  if (operator === '=') return usage.alias(left, readPath(right));
  if (operator === 'instanceof') return usage.is(left, readType(right.getText(), scope), 'checked');
  // `options && options.merge`
  if (operator === '&&' && isAccess(right)) return usage.is(right, shapes.boolean, 'hinted');
  if (operator === '||' || operator === '??') return usage.compared(left, right);
  return [...fromOperand(left, operator, right, scope), ...fromOperand(right, operator, left, scope)];
}

function fromOperand(node: ts.Node, operator: string, other: ts.Node, scope: TypeScope): Usage[] {
  if (/^[!=]==?$/.test(operator)) return fromEquality(node, other, scope);
  if (/^[<>]=?$/.test(operator))
    return [...usage.compared(node, other), ...usage.is(node, shapes.number, 'hinted')];
  if (integerOperator.test(operator)) return usage.is(node, shapes.integer);
  if (numberOperator.test(operator)) return usage.is(node, shapes.number);
  if (operator !== '+' && operator !== '+=') return [];
  return usage.is(node, isText(other) ? shapes.string : shapes.number, 'hinted');
}

function fromEquality(node: ts.Node, other: ts.Node, scope: TypeScope): Usage[] {
  if (ts.isCallExpression(other) && givesText.test(other.expression.getText()))
    return usage.is(node, shapes.string, 'hinted');
  if (!ts.isTypeOfExpression(node) || !ts.isStringLiteralLike(other)) return usage.compared(node, other);
  if (other.text === 'undefined') return [];
  return usage.is(node.expression, readType(other.text, scope), 'checked');
}

function fromCallee({ expression: callee, arguments: given }: ts.CallExpression | ts.NewExpression): Usage[] {
  if (!ts.isPropertyAccessExpression(callee)) return usage.is(callee, calleeShape(given));
  const at = readPath(callee.expression);
  const name = callee.name.text;
  const receiver = receivers.get(name);
  if (!at || receiver === 'anything') return [];
  if (!receiver) return [{ kind: 'method', at, name }];
  const usages = usage.is(callee.expression, receiver);
  const callback = given?.[0];
  const element =
    callback && ts.isFunctionLike(callback) && callback.parameters[elementPositions.get(name) ?? -1];
  if (element) usages.push(...fromBinding(element.name, [...at, '[]']));
  return usages;
}

/** A function that is handed a callback of its own is expected to call that. */
function calleeShape(given: readonly ts.Expression[] = []): Shape {
  const isCallback = (node: ts.Expression) =>
    ts.isFunctionLike(node) || (ts.isIdentifier(node) && callbackNames.has(node.text));
  const parameters = given.map((node) => (isCallback(node) ? shapes.callback(2) : shapes.unknown));
  return { kind: 'function', parameters, returns: shapes.unknown };
}

function fromArguments({ expression, arguments: given }: ts.CallExpression | ts.NewExpression): Usage[] {
  const callee = readPath(expression);
  const name = callee?.join('.') ?? '';
  const method = ts.isPropertyAccessExpression(expression) ? `.${expression.name.text}` : '';
  return (given ?? []).flatMap((argument, position) => {
    if (name === 'Array.isArray') return usage.is(argument, shapes.list(), 'checked');
    if (name === 'Buffer.isBuffer') return usage.is(argument, shapes.bytes, 'checked');
    if (name.startsWith('Math.')) return usage.is(argument, shapes.number);
    const shape = position === 0 && (firstArguments.get(name) ?? firstArguments.get(method));
    if (shape) return usage.is(argument, shape);
    return usage.passed(argument, callee, position);
  });
}

/** `const { price = 0 } = item` makes `price` an alias of `item.price`, and compares that with 0. */
function fromBinding(name: ts.BindingName, source: AccessPath | undefined): Usage[] {
  if (!source) return [];
  if (ts.isIdentifier(name)) return usage.alias(name, source);
  const usages: Usage[] = [];
  for (const element of name.elements) {
    if (!ts.isBindingElement(element) || element.dotDotDotToken) continue;
    const step = ts.isArrayBindingPattern(name) ? '[]' : (element.propertyName ?? element.name).getText();
    const at = [...source, step];
    usages.push(...fromBinding(element.name, at));
    const value = element.initializer && readLiteral(element.initializer);
    if (value) usages.push({ kind: 'compared', at, value });
  }
  return usages;
}

function findChangedNode(node: ts.Node): ts.Node | undefined {
  const { PlusPlusToken, MinusMinusToken, ThisKeyword } = ts.SyntaxKind;
  if (ts.isDeleteExpression(node)) return node.expression;
  if (isUnary(node) && [PlusPlusToken, MinusMinusToken].includes(node.operator)) return node.operand;
  if (
    ts.isPropertyAccessExpression(node) &&
    mutators.has(node.name.text) &&
    node.expression.kind !== ThisKeyword
  )
    return node.expression;
  return isAssignment(node) ? node.left : undefined;
}

/** `item.price`, `item['price']` or `'price' in item`, but not the method of a call. */
function findReadField(node: ts.Node): AccessPath | undefined {
  const isInTest = isBinary(node, ts.SyntaxKind.InKeyword);
  if (isInTest && ts.isStringLiteralLike(node.left)) return readPath(node.right)?.concat(node.left.text);
  if (!isAccess(node)) return undefined;
  const isCalled = ts.isCallExpression(node.parent) && node.parent.expression === node;
  return isCalled ? undefined : readPath(node);
}

/** It sees through a default and a copy: `items ?? []` and `[...items]` both stand for `items`. */
export function readPath(wrapped: ts.Node): AccessPath | undefined {
  const node = unwrap(wrapped);
  if (ts.isIdentifier(node)) return [node.text];
  if (node.kind === ts.SyntaxKind.ThisKeyword) return ['this'];
  if (ts.isPropertyAccessExpression(node) && node.name.text !== 'length')
    return readPath(node.expression)?.concat(node.name.text);
  if (ts.isElementAccessExpression(node))
    return readPath(node.expression)?.concat(readString(node.argumentExpression) ?? '[]');
  if (ts.isBinaryExpression(node) && ['||', '??'].includes(node.operatorToken.getText()))
    return readPath(node.left);
  if (ts.isArrayLiteralExpression(node) && node.elements[0] && ts.isSpreadElement(node.elements[0]))
    return readPath(node.elements[0].expression);
  const callee = ts.isCallExpression(node) && node.expression;
  if (callee && ts.isPropertyAccessExpression(callee) && copies.has(callee.name.text))
    return readPath(callee.expression);
  if (ts.isAwaitExpression(node)) return keepIfAnswer(readPath(node.expression));
  if (ts.isConditionalExpression(node)) return keepIfAnswer(readPath(node.whenTrue));
  return callee ? readPath(callee)?.concat(answerStep) : undefined;
}
