// Writes a case as a JavaScript test.
import { ts } from 'ts-morph';
import type { Call, Case, Expectation } from '../../../contracts/cases.js';
import type { Dialect, TestCode } from '../../../contracts/test-syntax.js';
import { plainLine } from '../../common/tests/lines.js';
import { type CheckLine, listLaterLines, withoutReserved } from '../../common/tests/module/cases.js';
import { escapePattern } from '../../common/tests/patterns.js';
import { applySplices, insertion } from '../../common/tests/splice.js';
import { parse, parseExpression } from '../syntax.js';
import { awaits, isBinary, isPrimitive } from '../tree.js';
import { writeClose } from './close.js';
import { avoidReserved, usesAssert } from './framework.js';
import { findCleanUp, writeMockCheck } from './mock-checks.js';
import { rename } from './scope.js';
import { writeTest } from './test-call.js';
import { block, leading, quote, wrapped } from './write-code.js';

export function fromCase(title: string, given: Case, dialect: Dialect): TestCode {
  const found = withoutReserved(given, avoidReserved, rename);
  const checks = [found, ...listLaterLines(found)].map((line) =>
    'code' in line ? { statements: [line.code], support: [] } : writeCheck(line, dialect),
  );
  const support = new Set(checks.flatMap((check) => check.support));
  return buildTest(
    title,
    found,
    checks.flatMap(({ statements }) => statements),
    [...support],
  );
}

export function fromCall(title: string, call: Call): TestCode {
  const found = withoutReserved(call, avoidReserved, rename);
  return buildTest(title, found, [`${leading(found.expression)};`], []);
}

function buildTest(title: string, found: Call, checks: string[], support: string[]): TestCode {
  const statements = withCleanUp([...found.setup.map(terminated), ...checks].map(wrapped));
  const name = plainLine(title) || 'case';
  const code = writeTest(name, statements, awaits(parse(statements.join('\n'))));
  return { name, code, imports: found.imports, support };
}

function withCleanUp(statements: string[]): string[] {
  const cleanUps = statements.map(findCleanUp);
  const count = cleanUps.findLastIndex(Boolean) + 1;
  if (count === 0) return statements;
  const last = cleanUps.filter((one) => one !== undefined).reverse();
  return [...statements.slice(0, count), `try ${block(statements.slice(count))} finally ${block(last)}`];
}

function writeCheck(
  { expression, expected }: CheckLine,
  dialect: Dialect,
): { statements: string[]; support: string[] } {
  const node = parseExpression(expression);
  const actual = node && isBinary(node, ts.SyntaxKind.CommaToken) ? `(${expression})` : expression;
  if (expected.kind === 'close') {
    const { code, support } = writeClose(actual, expected.value, dialect);
    return { statements: [code], support };
  }
  if (expected.kind === 'raises')
    return {
      statements: listErrors(expected, dialect).map((error) => writeRaises(actual, node, error, dialect)),
      support: [],
    };
  const ofMock = usesAssert(dialect) ? undefined : writeMockCheck(actual, expected.value);
  return { statements: ofMock ?? [writeEquals(actual, expected.value, dialect)], support: [] };
}

/** No framework takes a class and a message in one assertion. `Error` says nothing beside a message. */
function listErrors(
  { error, message }: Expectation & { kind: 'raises' },
  dialect: Dialect,
): (string | undefined)[] {
  if (message === undefined) return [error];
  const text = usesAssert(dialect)
    ? `{ message: /${escapePattern(message).replaceAll('/', '\\/')}/ }`
    : quote(message);
  return error && error !== 'Error' ? [error, text] : [text];
}

export function writeEquals(actual: string, value: string, dialect: Dialect): string {
  const node = parseExpression(value);
  const primitive = node && isPrimitive(node);
  if (usesAssert(dialect)) return `assert.${primitive ? 'equal' : 'deepEqual'}(${actual}, ${value});`;
  return `expect(${actual}).${primitive ? 'toBe' : 'toEqual'}(${value});`;
}

/** An awaited call stays inside a function, because it may throw before it has a promise to reject. */
function writeRaises(
  actual: string,
  node: ts.Expression | undefined,
  error: string | undefined,
  dialect: Dialect,
): string {
  const rejects = node !== undefined && awaits(node);
  const action = `${rejects ? 'async ' : ''}() => ${leading(actual)}`;
  if (usesAssert(dialect))
    return `${rejects ? 'await assert.rejects' : 'assert.throws'}(${action}${error ? `, ${error}` : ''});`;
  if (!rejects) return `expect(${action}).toThrow(${error ?? ''});`;
  // An older Bun takes only a promise here.
  const takesPromise = dialect.framework === 'bun' && ts.isAwaitExpression(node) && !awaits(node.expression);
  const given = takesPromise ? node.expression.getText() : action;
  // Jest's `rejects.toThrow()` fails when the reason is no Error, as in `Promise.reject('no')`.
  return `await expect(${given}).rejects.${error ? `toThrow(${error})` : 'toBeDefined()'};`;
}

function terminated(code: string): string {
  const last = parse(code).statements.at(-1);
  const open =
    last && (ts.isExpressionStatement(last) || ts.isVariableStatement(last) || !last.getText().endsWith('}'));
  return open && !last.getText().endsWith(';') ? applySplices(code, [insertion(last.end, ';')]) : code;
}
