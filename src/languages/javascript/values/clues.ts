import { ts } from 'ts-morph';
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Clue, Path, Scope, Shape } from '../../../contracts/values.js';
import { boolean, callbackOf, integer, listOf, number, string, unknown } from '../../common/values/shapes.js';
import { isText, parseSource } from '../syntax.js';
import { leftOut } from './library-types.js';
import { copies, elementPositions, firstArguments, mutators, receivers } from './library-uses.js';
import { descendants, literalOf, unwrap } from './literals.js';
import { readType } from './types.js';

export function readClues(symbol: CodeSymbol, text: string, scope: Scope): Clue[] {
  const patterns = symbol.parameters.flatMap(({ name }) => {
    const [pattern] = /^[{[]/.test(name)
      ? parse(symbol, `const ${name} = _;`).filter(ts.isVariableDeclaration)
      : [];
    return pattern ? bindings(pattern.name, [name]) : [];
  });
  const body = parse(symbol, `async function* f() { ${text.slice(symbol.body.start, symbol.body.end)}\n}`);
  return [
    ...patterns,
    ...body.flatMap((node) => [...cluesOf(node, scope), ...changes(node), ...reads(node)]),
  ];
}

function parse(symbol: CodeSymbol, code: string): ts.Node[] {
  return [...descendants(parseSource(symbol.file, code))];
}

function cluesOf(node: ts.Node, scope: Scope): Clue[] {
  if (ts.isVariableDeclaration(node) && node.initializer)
    return bindings(node.name, pathOf(node.initializer));
  if (ts.isBinaryExpression(node)) return fromOperator(node, scope);
  if (ts.isCallExpression(node) || ts.isNewExpression(node))
    return [...fromCallee(node), ...fromArguments(node)];
  if (ts.isForOfStatement(node)) {
    const [variable] = ts.isVariableDeclarationList(node.initializer) ? node.initializer.declarations : [];
    const at = pathOf(node.expression);
    return [...sequence(node.expression), ...(variable && at ? bindings(variable.name, [...at, '[]']) : [])];
  }
  if (ts.isForInStatement(node)) return is(node.expression, firstArguments.get('Object.keys'));
  if (ts.isSpreadElement(node)) return sequence(node.expression);
  if (ts.isPropertyAccessExpression(node) && node.name.text === 'length') return sequence(node.expression);
  if (ts.isElementAccessExpression(node) && !ts.isStringLiteralLike(node.argumentExpression)) {
    return [...sequence(node.expression), ...is(node.argumentExpression, integer, 'hinted')];
  }
  if (ts.isCaseClause(node)) {
    const subject = node.parent.parent.expression;
    return typeCheck(subject, node.expression, scope) ?? compared(subject, node.expression);
  }
  if (ts.isTemplateSpan(node)) return is(node.expression, string, 'hinted');
  if (ts.isIfStatement(node)) return is(node.expression, boolean, 'hinted');
  if (ts.isConditionalExpression(node)) return is(node.condition, boolean, 'hinted');
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
    return node.operator === ts.SyntaxKind.ExclamationToken ? [] : is(node.operand, number);
  }
  return [];
}

function changes(node: ts.Node): Clue[] {
  const target = changedBy(node);
  const at = target && pathOf(target);
  return at ? [{ kind: 'changed', at }] : [];
}

function reads(node: ts.Node): Clue[] {
  const isAsked = ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InKeyword;
  const isMember = ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
  const isCalled = node.parent && ts.isCallExpression(node.parent) && node.parent.expression === node;
  const at =
    isAsked && ts.isStringLiteralLike(node.left)
      ? pathOf(node.right)?.concat(node.left.text)
      : isMember && !isCalled
        ? pathOf(node)
        : undefined;
  return at &&
    !at.some((step) => /^(size|constructor|prototype|byteLength)$/.test(step)) &&
    at.at(-1) !== '[]'
    ? [{ kind: 'read', at }]
    : [];
}

function changedBy(node: ts.Node): ts.Node | undefined {
  if (ts.isDeleteExpression(node)) return node.expression;
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
    return [ts.SyntaxKind.PlusPlusToken, ts.SyntaxKind.MinusMinusToken].includes(node.operator)
      ? node.operand
      : undefined;
  }
  if (ts.isPropertyAccessExpression(node)) {
    return mutators.has(node.name.text) && node.expression.kind !== ts.SyntaxKind.ThisKeyword
      ? node.expression
      : undefined;
  }
  if (!ts.isBinaryExpression(node)) return undefined;
  const { kind } = node.operatorToken;
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment
    ? node.left
    : undefined;
}

function fromOperator({ left, right, operatorToken }: ts.BinaryExpression, scope: Scope): Clue[] {
  const operator = operatorToken.getText();
  const both = (read: (one: ts.Node, other: ts.Node) => Clue[]) => [
    ...read(left, right),
    ...read(right, left),
  ];
  if (operator === '=') return alias(pathOf(left), pathOf(right));
  if (operator === 'instanceof') return is(left, readType(right.getText(), scope), 'checked');
  if (operator === '||' || operator === '??') return compared(left, right);
  if (/^[!=]==?$/.test(operator))
    return both((one, other) => typeCheck(one, other, scope) ?? compared(one, other));
  if (/^[<>]=?$/.test(operator))
    return both((one, other) => [...compared(one, other), ...is(one, number, 'hinted')]);
  if (/^(%|&|\||\^|<<|>>>?)=?$/.test(operator)) return both((one) => is(one, integer));
  if (/^(-|\*\*?|\/)=?$/.test(operator)) return both((one) => is(one, number));
  if (!/^\+=?$/.test(operator)) return [];
  return both((one, other) => is(one, isText(other) ? string : number, 'hinted'));
}

function typeCheck(node: ts.Node, name: ts.Node, scope: Scope): Clue[] | undefined {
  if (!ts.isTypeOfExpression(node) || !ts.isStringLiteralLike(name)) return undefined;
  return name.text === 'undefined' ? [] : is(node.expression, readType(name.text, scope), 'checked');
}

function fromCallee(node: ts.CallExpression | ts.NewExpression): Clue[] {
  const callee = node.expression;
  if (!ts.isPropertyAccessExpression(callee)) return is(callee, callbackFor(node.arguments ?? []));
  const at = pathOf(callee.expression);
  const name = callee.name.text;
  const receiver = receivers.get(name);
  if (!at || receiver === 'anything') return [];
  if (!receiver) return [{ kind: 'method', at, name }];
  if (receiver === 'sequence') return sequence(callee.expression);
  const [callback] = node.arguments ?? [];
  const element =
    callback && ts.isFunctionLike(callback) && callback.parameters[elementPositions.get(name) ?? -1];
  return [...is(callee.expression, receiver), ...(element ? bindings(element.name, [...at, '[]']) : [])];
}

/** A function that is handed a callback of its own is expected to call that. */
function callbackFor(given: readonly ts.Expression[]): Shape {
  const isCallback = (node: ts.Expression) =>
    ts.isFunctionLike(node) || (ts.isIdentifier(node) && /^(cb|callback|done|next)$/.test(node.text));
  const parameters = given.map((node) => (isCallback(node) ? callbackOf(2) : unknown));
  return { kind: 'function', parameters, returns: unknown };
}

function fromArguments({ expression, arguments: given }: ts.CallExpression | ts.NewExpression): Clue[] {
  const callee = pathOf(expression);
  const name = callee?.join('.') ?? '';
  const method = ts.isPropertyAccessExpression(expression) ? `.${expression.name.text}` : '';
  return (given ?? []).flatMap((argument, position): Clue[] => {
    if (name === 'Array.isArray') return is(argument, listOf(), 'checked');
    if (name === 'Buffer.isBuffer') return is(argument, { kind: 'string', bytes: true }, 'checked');
    if (name.startsWith('Math.')) return is(argument, number);
    const shape = position === 0 && (firstArguments.get(name) ?? firstArguments.get(method));
    if (shape) return is(argument, shape);
    const at = pathOf(argument);
    return at && callee ? [{ kind: 'passed', at, callee, position }] : [];
  });
}

function bindings(name: ts.BindingName, of: Path | undefined): Clue[] {
  if (!of) return [];
  if (ts.isIdentifier(name)) return alias([name.text], of);
  return name.elements.flatMap((element): Clue[] => {
    if (!ts.isBindingElement(element) || element.dotDotDotToken) return [];
    const step = ts.isArrayBindingPattern(name) ? '[]' : (element.propertyName ?? element.name).getText();
    const value = element.initializer && literalOf(element.initializer);
    const at = [...of, step];
    return [...bindings(element.name, at), ...(value ? [{ kind: 'compared' as const, at, value }] : [])];
  });
}

function pathOf(wrapped: ts.Node): Path | undefined {
  const node = unwrap(wrapped);
  const step = (from: ts.Node, name: string) => pathOf(from)?.concat(name);
  if (ts.isIdentifier(node)) return [node.text];
  if (node.kind === ts.SyntaxKind.ThisKeyword) return ['this'];
  if (ts.isPropertyAccessExpression(node)) {
    return node.name.text === 'length' ? undefined : step(node.expression, node.name.text);
  }
  if (ts.isElementAccessExpression(node)) {
    const key = node.argumentExpression;
    return step(node.expression, ts.isStringLiteralLike(key) ? key.text : '[]');
  }
  if (ts.isBinaryExpression(node) && ['||', '??'].includes(node.operatorToken.getText()))
    return pathOf(node.left);
  if (ts.isArrayLiteralExpression(node) && node.elements[0] && ts.isSpreadElement(node.elements[0])) {
    return pathOf(node.elements[0].expression);
  }
  if (ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression)) {
    return copies.has(node.expression.name.text) ? pathOf(node.expression.expression) : undefined;
  }
  return undefined;
}

function is(node: ts.Node, shape?: Shape, evidence: 'checked' | 'used' | 'hinted' = 'used'): Clue[] {
  const at = pathOf(node);
  return at && shape ? [{ kind: 'is', at, shape, evidence }] : [];
}

function sequence(node: ts.Node): Clue[] {
  const at = pathOf(node);
  return at ? [{ kind: 'sequence', at }] : [];
}

function compared(node: ts.Node, other: ts.Node): Clue[] {
  const [at, value] = [pathOf(node), other.getText() === 'undefined' ? leftOut : literalOf(other)];
  return at && value ? [{ kind: 'compared', at, value }] : [];
}

function alias(at: Path | undefined, of: Path | undefined): Clue[] {
  return at && of ? [{ kind: 'alias', at, of }] : [];
}
