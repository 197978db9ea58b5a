// Writes a case as a JavaScript test.
import { ts } from 'ts-morph';
import type { Call, Case } from '../../../contracts/cases.js';
import type { Dialect, TestCode } from '../../../contracts/test-syntax.js';
import { plainLine } from '../../common/tests/lines.js';
import { withoutReserved } from '../../common/tests/module/cases.js';
import { applySplices, insertion } from '../../common/tests/splice.js';
import { parse, parseExpression } from '../syntax.js';
import { awaits, isBinary, isPrimitive } from '../tree.js';
import { writeClose } from './close.js';
import { avoidReserved, usesAssert } from './framework.js';
import { rename } from './scope.js';
import { writeTest } from './test-call.js';
import { block, leading, temporaryFolder, wrapped } from './write-code.js';

export function fromCase(title: string, given: Case, dialect: Dialect): TestCode {
  const found = withoutReserved(given, avoidReserved, rename);
  const { code, support } = writeCheck(found, dialect);
  return buildTest(title, found, code, support);
}

export function fromCall(title: string, call: Call): TestCode {
  const found = withoutReserved(call, avoidReserved, rename);
  return buildTest(title, found, `${leading(found.expression)};`, []);
}

function buildTest(title: string, found: Call, last: string, support: string[]): TestCode {
  const statements = withCleanUp([...found.setup.map(terminated), last].map(wrapped));
  const name = plainLine(title) || 'case';
  const code = writeTest(name, statements, awaits(parse(statements.join('\n'))));
  return { name, code, imports: found.imports, support };
}

function withCleanUp(statements: string[]): string[] {
  const [first, ...rest] = statements;
  if (first !== temporaryFolder.create) return statements;
  return [first, `try ${block(rest)} finally ${block([temporaryFolder.remove])}`];
}

function writeCheck({ expression, expected }: Case, dialect: Dialect): Pick<TestCode, 'code' | 'support'> {
  const node = parseExpression(expression);
  const actual = node && isBinary(node, ts.SyntaxKind.CommaToken) ? `(${expression})` : expression;
  if (expected.kind === 'close') return writeClose(actual, expected.value, dialect);
  if (expected.kind === 'equals') return { code: writeEquals(actual, expected.value, dialect), support: [] };
  return { code: writeRaises(actual, node, expected.error, dialect), support: [] };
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
