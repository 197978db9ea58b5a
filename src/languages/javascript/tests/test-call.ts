// Reads, writes and changes the `test(…)` call that makes a JavaScript test, and the statements in it.

import { ts } from 'ts-morph';
import type { Import } from '../../../contracts/cases.js';
import type { Dialect, TestCode } from '../../../contracts/test-syntax.js';
import { plainLine } from '../../common/tests/lines.js';
import { applySplices, insertion } from '../../common/tests/splice.js';
import { parse } from '../syntax.js';
import type { FunctionValue } from '../tree.js';
import { awaits, bare, isAsync, isFunctionValue } from '../tree.js';
import { lookUp } from './framework.js';
import { globalName } from './paths.js';
import { findDeclaration, findVariables } from './scope.js';
import { block, dedentNode, indented, quote, replacing } from './write-code.js';

/** A call of `test` or `describe`, in any spelling. */
export interface TestCall {
  kind: 'test' | 'describe';
  call: ts.CallExpression;
  /** Such as `skip` or `each`. */
  modifiers: string[];
  /** The argument of `each`, or its template. */
  table?: ts.Expression;
  title: string;
  callback?: FunctionValue;
}

const spellings: Record<string, [TestCall['kind'], ...string[]]> = {
  test: ['test'],
  it: ['test'],
  xit: ['test', 'skip'],
  xtest: ['test', 'skip'],
  fit: ['test', 'only'],
  describe: ['describe'],
  suite: ['describe'],
  context: ['describe'],
  xdescribe: ['describe', 'skip'],
  fdescribe: ['describe', 'only'],
};
const knownModifiers = /^(skip|ignore|only|todo|fails|failing|each|for|concurrent|sequential|skipIf|runIf)$/;

export function readTestCall(statement: ts.Node, imports: Import[]): TestCall | undefined {
  if (!ts.isExpressionStatement(statement)) return undefined;
  const { expression } = statement;
  const call =
    ts.isAwaitExpression(expression) || ts.isVoidExpression(expression) ? expression.expression : expression;
  if (!ts.isCallExpression(call)) return undefined;
  const { callee, table } = splitCallee(call.expression);
  const [root = '', ...named] = globalName(callee, imports)?.split('.') ?? [];
  const [title] = call.arguments;
  const [kind, ...implied] = lookUp(spellings, root) ?? [];
  if (!kind || !title || !named.every((name) => knownModifiers.test(name))) return undefined;
  return {
    kind,
    call,
    modifiers: [...implied, ...named],
    table: named.includes('each') || named.includes('for') ? table : undefined,
    title: readTitle(title),
    callback: call.arguments.map(bare).find(isFunctionValue),
  };
}

/** Takes `test.each(table)` apart, and the same with a template. */
function splitCallee(node: ts.Expression): { callee: ts.Expression; table?: ts.Expression } {
  if (ts.isCallExpression(node)) return { callee: node.expression, table: node.arguments[0] };
  if (ts.isTaggedTemplateExpression(node)) return { callee: node.tag, table: node.template };
  return { callee: node };
}

/** Deno also takes the name from a function, or from an object that holds the whole test. */
function readTitle(given: ts.Expression): string {
  if (ts.isStringLiteralLike(given)) return given.text;
  if (isFunctionValue(given)) return given.name?.text ?? '';
  const name =
    ts.isObjectLiteralExpression(given) && given.properties.find((one) => one.name?.getText() === 'name');
  return name && ts.isPropertyAssignment(name) ? readTitle(name.initializer) : given.getText();
}

export function findTestCall(source: ts.SourceFile, imports: Import[]): TestCall | undefined {
  return source.statements.map((statement) => readTestCall(statement, imports)).findLast((found) => found);
}

export function parseTestCall({ code, imports }: TestCode): TestCall | undefined {
  return findTestCall(parse(code), imports);
}

/** The support and the test as one tree, so that names resolve across them. */
export function parseWhole(test: TestCode): ts.SourceFile {
  return parse([...test.support, test.code].join('\n;\n'));
}

export function writeTest(title: string, statements: string[], isAsync: boolean): string {
  return `test(${quote(title)}, ${isAsync ? 'async ' : ''}() => ${block(statements)});`;
}

/** Tests are made as `test(…)`, which Deno and mocha have under other names. */
export function inDialect(test: TestCode, dialect: Dialect): TestCode {
  const name = dialect.framework === 'deno' ? 'Deno.test' : dialect.testFunction;
  const call = name && parseTestCall(test)?.call;
  const written = call && /^(?:test|it)\b/.exec(call.getText())?.[0];
  if (!written) return test;
  const start = call.getStart();
  return { ...test, code: applySplices(test.code, [{ start, end: start + written.length, text: name }]) };
}

export function withSuffix(test: TestCode, suffix: string): TestCode {
  const title = parseTestCall(test)?.call.arguments[0];
  if (!title || isFunctionValue(title) || ts.isObjectLiteralExpression(title)) return test;
  const name = `${test.name} ${plainLine(suffix)}`;
  return { ...test, name, code: applySplices(test.code, [replacing(title, quote(name))]) };
}

export function withPrologue(test: TestCode, statement: string): TestCode {
  const body = parseTestCall(test)?.callback?.body;
  if (!body) return test;
  const first = /[;}]$/.test(statement.trim()) ? statement.trim() : `${statement.trim()};`;
  const splice = ts.isBlock(body)
    ? insertion(body.getStart() + 1, `\n${indented(first)}`)
    : replacing(body, block([first, `return ${dedentNode(body)};`]));
  return { ...test, code: applySplices(test.code, [splice]) };
}

/** The statements of a block, or the expression of an arrow function, with no indent. */
export function innerCode(body: ts.Node): string {
  if (!ts.isBlock(body)) return ts.isExpression(body) ? `${dedentNode(body)};` : dedentNode(body);
  const text = body.getSourceFile().text.slice(body.getStart() + 1, body.end - 1);
  const start = body.getStart() + 1 + text.length - text.trimStart().length;
  return text.trim() === '' ? '' : dedentNode(body, { start, end: start + text.trim().length });
}

/** Changes the statements of a test, and makes it async if they now await. */
export function withBody(test: TestCode, change: (body: string) => string): TestCode {
  const callback = parseTestCall(test)?.callback;
  if (!callback) return test;
  const before = innerCode(callback.body);
  const after = change(before);
  const splices = after === before ? [] : [replacing(callback.body, block([after]))];
  if (!isAsync(callback) && awaits(parse(after))) splices.push(insertion(callback.getStart(), 'async '));
  return { ...test, code: applySplices(test.code, splices) };
}

/** Jest takes any parameter for `done`, and waits for it. */
export function withoutIdleContext(test: TestCode): TestCode {
  const callback = parseTestCall(test)?.callback;
  const [context] = callback?.parameters ?? [];
  if (!callback || !context) return test;
  const isContext = (name: ts.Identifier) =>
    ts.findAncestor(findDeclaration(name), ts.isParameter) === context;
  if (findVariables(callback.body).some(isContext)) return test;
  return { ...test, code: applySplices(test.code, [replacing(context, '')]) };
}

export function tryFinally(body: string, last: string): string {
  return last === '' ? body : `try ${block([body])} finally ${block([last])}`;
}
