// Puts a reply into the spellings that the later steps know: without what only Bun, Deno or mocha has.

import { ts } from 'ts-morph';
import { applySplices, rewrite, type Splice } from '../../../common/tests/splice.js';
import { parse } from '../../syntax.js';
import { descendants, isAsync } from '../../tree.js';
import { lookUp } from '../framework.js';
import { operand, quote, replacing } from '../write-code.js';

/** Bun's own names for what it also has on `jest`. */
const bunMocks: Record<string, string> = {
  mock: 'jest.fn',
  spyOn: 'jest.spyOn',
  setSystemTime: 'jest.setSystemTime',
  'mock.restore': 'jest.restoreAllMocks',
  'mock.clearAllMocks': 'jest.clearAllMocks',
};

/** The assertions of Deno's standard library that Node's has no method for. */
const stdChecks: Record<string, (...args: string[]) => string> = {
  assertFalse: (value) => `assert.ok(!${operand(value)})`,
  assertExists: (value) => `assert.ok(${operand(value)} != null)`,
  assertAlmostEquals: (actual, expected, tolerance = '1e-7') =>
    `assert.ok(Math.abs(${operand(actual)} - ${operand(expected)}) <= ${tolerance})`,
  assertInstanceOf: (value, type) => `expect(${value}).toBeInstanceOf(${type})`,
  assertStringIncludes: (text, part) => `expect(${text}).toContain(${part})`,
  assertObjectMatch: (value, part) => `expect(${value}).toMatchObject(${part})`,
  assertGreater: (value, limit) => `expect(${value}).toBeGreaterThan(${limit})`,
  assertGreaterOrEqual: (value, limit) => `expect(${value}).toBeGreaterThanOrEqual(${limit})`,
  assertLess: (value, limit) => `expect(${value}).toBeLessThan(${limit})`,
  assertLessOrEqual: (value, limit) => `expect(${value}).toBeLessThanOrEqual(${limit})`,
};

export function normaliseSpellings(reply: string, framework: string): string {
  const respell = { bun: bunSpelling, deno: denoSpelling }[framework];
  let code = reply;
  if (respell)
    code = rewrite(reply, (text) => descendants(parse(text)).filter(ts.isCallExpression).flatMap(respell));
  return applySplices(code, descendants(parse(code)).flatMap(usualSpelling));
}

function usualSpelling(node: ts.Node): Splice[] {
  if (ts.isPropertyAccessExpression(node) && node.name.text === 'assert')
    return /^(console|t)$/.test(node.expression.getText()) ? [replacing(node, 'assert')] : [];
  // mocha's settings for one test, which an arrow function cannot reach.
  if (ts.isExpressionStatement(node) && /^this\.(timeout|slow)\(/.test(node.getText()))
    return [replacing(node, '')];
  if (ts.isImportClause(node) && node.isTypeOnly)
    return [replacing(node, node.getText().replace(/^type\s*/, ''))];
  if (!ts.isAwaitExpression(node) || !node.getText().startsWith('await import(')) return [];
  // `const cart = await import(…)` at the top is a plain import, unless it must follow a mock.
  const source = node.getSourceFile();
  if (node.parent.parent?.parent?.parent !== source || /doMock|unstable_mockModule/.test(source.text))
    return [];
  return [replacing(node, node.getText().replace('await import', 'require'))];
}

function bunSpelling({ expression }: ts.CallExpression): Splice[] {
  const usual = lookUp(bunMocks, expression.getText());
  return usual ? [replacing(expression, usual)] : [];
}

function denoSpelling(call: ts.CallExpression): Splice[] {
  const name = call.expression.getText();
  const args = call.arguments.map((argument) => argument.getText());
  const [first, , part] = call.arguments;
  if (!first) return [];
  if (name === 'Deno.test') return args.length === 1 ? asNameAndBody(first) : [];
  // The third argument is a part of the error's message here, and the assertion's own message for Node.
  if (/^assert(?:Throws|Rejects)$/.test(name) && part && ts.isStringLiteralLike(part)) {
    const holds = `(error) => error instanceof ${args[1]} && error.message.includes(${args[2]})`;
    return [replacing(call, `assert.${name.slice('assert'.length).toLowerCase()}(${args[0]}, ${holds})`)];
  }
  const write = lookUp(stdChecks, name);
  return write && args.length >= write.length ? [replacing(call, write(...args))] : [];
}

/** `Deno.test(function total() {})` and `Deno.test({ name, fn })`. */
function asNameAndBody(given: ts.Expression): Splice[] {
  if (ts.isFunctionExpression(given) && given.name)
    return [replacing(given, `${quote(given.name.text)}, ${asArrow(given)}`)];
  if (!ts.isObjectLiteralExpression(given)) return [];
  const name = given.properties.find((one) => one.name?.getText() === 'name');
  const body = given.properties.find((one) => one.name?.getText() === 'fn');
  if (!name || !body || !ts.isPropertyAssignment(name)) return [];
  const options = given.properties.filter((one) => one !== name && one !== body).map((one) => one.getText());
  let callback = ts.isPropertyAssignment(body) && body.initializer.getText();
  if (ts.isMethodDeclaration(body)) callback = asArrow(body);
  const parts = [name.initializer.getText(), options.length > 0 && `{ ${options.join(', ')} }`, callback];
  return callback ? [replacing(given, parts.filter(Boolean).join(', '))] : [];
}

function asArrow(node: ts.FunctionExpression | ts.MethodDeclaration): string {
  return `${isAsync(node) ? 'async ' : ''}(${node.parameters.map((one) => one.getText()).join(', ')}) => ${node.body?.getText()}`;
}
