// Writes fakes with the mocks of the project's test framework.
import { ts } from 'ts-morph';
import type {
  FakeMethod,
  MockLooks,
  Statements,
  WrittenArgument,
  WrittenFake,
} from '../../../contracts/fakes.js';
import type { Dialect } from '../../../contracts/test-syntax.js';
import { parseExpression } from '../syntax.js';
import { defaultImport, isTypeScript } from '../tests/framework.js';
import { quote } from '../tests/write-code.js';
import { isIdentifier } from '../tree.js';

const lookedAtArguments = [0, 1, 2, 3];

/** `vi` or `jest`. The other frameworks use node:test's `mock`. */
export function findMockApi({ framework }: Dialect): string | undefined {
  return { vitest: 'vi', jest: 'jest', bun: 'jest' }[framework];
}

export function writeFake(fake: WrittenFake, variable: string, dialect: Dialect): Statements {
  const imports = dialect.mockLibrary === 'sinon' ? [defaultImport('sinon', 'sinon', dialect)] : [];
  const object = writeObject(fake, (method, answer) => writeMock(method, answer, dialect));
  return { imports, setup: [`const ${variable} = ${object};`] };
}

export function writeInline(fake: WrittenFake): { imports: []; reference: string } | undefined {
  return isPlainData(fake) ? { imports: [], reference: writeObject(fake, () => '') } : undefined;
}

function isPlainData({ form, members }: WrittenFake): boolean {
  const isWatched = Object.keys(form.methods).length + form.changed.length > 0;
  return !isWatched && members.every(({ value }) => typeof value !== 'object' || isPlainData(value));
}

type MockWriter = (method: FakeMethod, answer: string | undefined) => string;

function writeObject({ form, members }: WrittenFake, mock: MockWriter): string {
  const fields = members.map(({ name, value }) => {
    const method = Object.hasOwn(form.methods, name) ? form.methods[name] : undefined;
    const written = typeof value === 'object' ? writeObject(value, mock) : value;
    return `${isIdentifier(name) ? name : quote(name)}: ${method ? mock(method, written) : (written ?? 'undefined')}`;
  });
  return fields.length > 0 ? `{ ${fields.join(', ')} }` : '{}';
}

function writeMock({ async, chains }: FakeMethod, answer: string | undefined, dialect: Dialect): string {
  const api = findMockApi(dialect);
  if (dialect.mockLibrary === 'sinon') {
    if (chains) return 'sinon.stub().returnsThis()';
    return answer ? `sinon.stub().${async ? 'resolves' : 'returns'}(${answer})` : 'sinon.stub()';
  }
  if (api) {
    if (chains) return `${api}.fn().mockReturnThis()`;
    return answer
      ? `${api}.fn().${async ? 'mockResolvedValue' : 'mockReturnValue'}(${answer})`
      : `${api}.fn()`;
  }
  if (chains) return `mock.fn(function (${isTypeScript(dialect) ? 'this: unknown' : ''}) { return this; })`;
  if (!answer) return 'mock.fn()';
  return `mock.fn(${async ? 'async ' : ''}() => ${answer.startsWith('{') ? `(${answer})` : answer})`;
}

/** `never` passes for any type, and needs no import of one. */
export function writeArgument(expression: string, dialect: Dialect): string {
  return isTypeScript(dialect) ? `${expression} as never` : expression;
}

export function lookAtMock(
  mock: string,
  dialect: Dialect,
  isSinon = dialect.mockLibrary === 'sinon',
): MockLooks {
  const describe = (calls: string, count: string, first: string): MockLooks => ({
    calls,
    count,
    arguments: lookedAtArguments.map((at) => `${first}.at(${at})`),
  });
  if (isSinon) return describe(`${mock}.args`, `${mock}.callCount`, `${mock}.firstCall.args`);
  const calls = `${mock}.mock.calls`;
  if (findMockApi(dialect)) return describe(calls, `${calls}.length`, `${calls}[0]?`);
  return describe(
    `${calls}.map((call) => call.arguments)`,
    `${mock}.mock.callCount()`,
    `${calls}[0]?.arguments`,
  );
}

export function readCalls(literal: string): WrittenArgument[][] | undefined {
  const list = parseExpression(literal);
  if (!list || !ts.isArrayLiteralExpression(list)) return undefined;
  const calls = [...list.elements];
  if (!calls.every(ts.isArrayLiteralExpression)) return undefined;
  return calls.map(({ elements }) => elements.map((argument) => ({ text: argument.getText() })));
}
