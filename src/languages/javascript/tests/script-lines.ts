// Turns the body of a JavaScript test into plain statements, and the values that it looks at.
import { ts } from 'ts-morph';
import type { Import } from '../../../contracts/cases.js';
import type { ScriptLine } from '../../../contracts/test-scripts.js';
import { bare, findOnlyVariable, isAccess, isAssignment, isFunctionValue, listStatements } from '../tree.js';
import { readCheck } from './checks.js';
import { stripTypes } from './extract/strip-types.js';
import { findDeclaration } from './scope.js';
import { leading, oneLine, quote } from './write-code.js';

/** The assertions of node-tap, AVA and tape: `t.is(actual, expected)`. */
const contextAssertion =
  /^t\.(assert\.)?(is|true|false|ok|same|match|throws|(deep|strict|deepStrict)?equal)$/i;

export function readScriptLines(statements: readonly ts.Node[], imports: Import[]): ScriptLine[] {
  return statements.flatMap((statement) => readStatement(statement, imports));
}

export function toStatement(node: ts.Node): ScriptLine {
  const code = ts.isExpression(node) ? `${leading(writeExpression(node))};` : stripTypes(oneLine(node));
  return { kind: 'statement', rows: [code.replace(/^export /, '')] };
}

/** The call that a statement is, awaits or returns. */
export function readCall(statement: ts.Node): ts.CallExpression | undefined {
  const expression = readExpression(statement);
  return expression && ts.isCallExpression(expression) ? expression : undefined;
}

function readExpression(node: ts.Node): ts.Expression | undefined {
  const holdsOne = ts.isExpressionStatement(node) || ts.isReturnStatement(node) || ts.isAwaitExpression(node);
  if (holdsOne) return node.expression && readExpression(node.expression);
  return ts.isExpression(node) ? bare(node) : undefined;
}

function writeExpression(node: ts.Node): string {
  return stripTypes(`(${oneLine(node)})`).slice(1, -1);
}

function readStatement(statement: ts.Node, imports: Import[]): ScriptLine[] {
  const expression = readExpression(statement);
  const actual = expression && readActual(expression, imports);
  if (actual) return readAsserted(actual, imports);
  const loop = /\b(expect|assert)\b/.test(statement.getText()) ? readLoop(statement) : undefined;
  if (loop) return [...loop.readRows(), ...readScriptLines(loop.body, imports)];
  if (ts.isBlock(statement)) return readScriptLines(statement.statements, imports);
  if (ts.isTryStatement(statement)) return readStatement(statement.tryBlock, imports);
  if (ts.isIfStatement(statement)) return readStatement(statement.thenStatement, imports);
  if (ts.isReturnStatement(statement) || ts.isThrowStatement(statement)) return [];
  const assigned = expression && isAssignment(expression) ? expression.right : expression;
  const value = findOnlyVariable(statement)?.initializer ?? assigned;
  const inner = value && readExpression(value);
  const isComputed = value && inner && (ts.isCallOrNewExpression(inner) || isAccess(inner));
  return [...(isComputed ? [toValue(value, false)] : []), toStatement(statement)];
}

function readActual(expression: ts.Expression, imports: Import[]): ts.Expression | undefined {
  if (ts.isCallExpression(expression) && contextAssertion.test(expression.expression.getText()))
    return expression.arguments[0];
  return readCheck(expression, imports)?.actual;
}

function toValue(node: ts.Expression, isAsserted: boolean): ScriptLine {
  return { kind: 'value', expression: writeExpression(node), isAsserted };
}

function readAsserted(written: ts.Expression, imports: Import[]): ScriptLine[] {
  const actual = bare(written);
  if (isFunctionValue(actual)) {
    // Its last statement is expected to throw, so nothing after it may depend on that.
    const lines = readScriptLines(listStatements(actual.body), imports);
    return lines.at(-1)?.kind === 'statement' ? lines.slice(0, -1) : lines;
  }
  const isLength = ts.isPropertyAccessExpression(actual) && actual.name.text === 'length';
  return [...(isLength ? [toValue(actual.expression, false)] : []), toValue(actual, true)];
}

/** `for (const row of table)`, `for (const key in table)` or `table.forEach((row) => …)`. */
export function readLoop(
  statement: ts.Node,
): { body: readonly ts.Node[]; readRows(): ScriptLine[] } | undefined {
  if (ts.isForOfStatement(statement) || ts.isForInStatement(statement)) {
    const { initializer, expression } = statement;
    const [variable] = ts.isVariableDeclarationList(initializer) ? initializer.declarations : [];
    if (!variable) return undefined;
    const bind = ts.isForOfStatement(statement) ? bindItems : bindKeys;
    return { body: listStatements(statement.statement), readRows: () => bind(variable.name, expression) };
  }
  const call = readCall(statement);
  const callee = call?.expression;
  const callback = call?.arguments.find(isFunctionValue);
  const [row] = callback?.parameters ?? [];
  if (
    !callee ||
    !callback ||
    !row ||
    !ts.isPropertyAccessExpression(callee) ||
    callee.name.text !== 'forEach'
  )
    return undefined;
  return { body: listStatements(callback.body), readRows: () => bindItems(row.name, callee.expression) };
}

/** For `it.each`, which spreads a row that is an array over the parameters. */
export function bindRows(parameters: readonly ts.ParameterDeclaration[], table: ts.Expression): ScriptLine[] {
  const rows = listItems(table).map(bare);
  const [first] = parameters;
  if (!first) return [];
  if (rows.length === 0 || !rows.every(ts.isArrayLiteralExpression)) return bindItems(first.name, table);
  return parameters.map(({ name }, at) =>
    declare(
      name,
      rows.map(({ elements }) => elements[at]),
    ),
  );
}

function bindItems(target: ts.BindingName, table: ts.Expression): ScriptLine[] {
  const rows = listItems(table).map(bare);
  // A table that is computed has no literals to vary, but its first row serves the others.
  if (rows.length === 0)
    return [{ kind: 'statement', rows: [`const [${target.getText()}] = ${writeExpression(table)};`] }];
  // Each name by itself, so that a call holds none of the results that its row expects.
  if (ts.isArrayBindingPattern(target) && rows.every(ts.isArrayLiteralExpression)) {
    return target.elements.flatMap((element, at) =>
      ts.isBindingElement(element)
        ? declare(
            element.name,
            rows.map(({ elements }) => elements[at]),
          )
        : [],
    );
  }
  if (ts.isObjectBindingPattern(target) && rows.every(ts.isObjectLiteralExpression)) {
    return target.elements.map(({ name, propertyName = name, initializer }) =>
      declare(
        name,
        rows.map((row) => findField(row, propertyName.getText()) ?? initializer),
      ),
    );
  }
  return [declare(target, rows)];
}

function bindKeys(target: ts.BindingName, table: ts.Expression): ScriptLine[] {
  const written = findWritten(table);
  const names = ts.isObjectLiteralExpression(written) ? written.properties.map(({ name }) => name) : [];
  const keys = names.flatMap((name) => (name && !ts.isComputedPropertyName(name) ? quote(name.text) : []));
  const values = keys.length > 0 ? keys : [`Object.keys(${writeExpression(table)})[0]`];
  return [{ kind: 'statement', rows: values.map((value) => `const ${target.getText()} = ${value};`) }];
}

function declare(name: ts.BindingName, values: (ts.Expression | undefined)[]): ScriptLine {
  const write = (value?: ts.Expression) =>
    `const ${name.getText()} = ${value ? writeExpression(value) : 'undefined'};`;
  return { kind: 'statement', rows: values.map(write) };
}

function findField(row: ts.ObjectLiteralExpression, name: string): ts.Expression | undefined {
  return row.properties.filter(ts.isPropertyAssignment).find((field) => field.name.getText() === name)
    ?.initializer;
}

function listItems(table: ts.Expression): ts.Expression[] {
  const written = findWritten(table);
  return ts.isArrayLiteralExpression(written)
    ? written.elements.filter((one) => !ts.isSpreadElement(one))
    : [];
}

/** The value with which a variable is declared, and any other expression as it is. */
function findWritten(expression: ts.Expression): ts.Expression {
  const node = bare(expression);
  const declared = ts.isIdentifier(node) ? findDeclaration(node)?.parent : undefined;
  return declared && ts.isVariableDeclaration(declared) && declared.initializer
    ? bare(declared.initializer)
    : node;
}
