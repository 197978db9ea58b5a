// Writes a case as a Python test.

import type { Call, Case } from '../../../contracts/cases.js';
import { makesFake } from '../../../contracts/fakes.js';
import type { Dialect, TestCode } from '../../../contracts/test-syntax.js';
import { listLaterLines, withoutReserved } from '../../common/tests/module/cases.js';
import { collectIdentifiers, distinctImports, freshName, withoutImports } from '../../common/tests/names.js';
import { escapePattern } from '../../common/tests/patterns.js';
import { temporaryFolder } from '../temporary-folder.js';
import { type WrittenCheck, writeClose, writeDeepClose } from './close.js';
import { moduleImport } from './imports.js';
import { isSingleton, quote } from './literals.js';
import { writeMockCheck, writeStatements } from './mock-checks.js';
import { moduleSyntax } from './module-syntax.js';
import { rename } from './scope.js';
import { avoidReserved } from './subject.js';
import { testName, writeTest } from './test-function.js';
import type { Node } from './tree.js';
import { parse, parseExpression } from './tree.js';
import { compound, operand } from './write-code.js';

export function fromCase(title: string, given: Case, dialect: Dialect): TestCode {
  const found = withSafeImports(given);
  const later = listLaterLines(found).map((line) =>
    'code' in line ? line : writeCheck(line.expression, line.expected, dialect),
  );
  const writeChecks = (actual: string) => [writeCheck(actual, found.expected, dialect), ...later];
  return buildTest(title, found, writeChecks, dialect);
}

export function fromCall(title: string, call: Call, dialect: Dialect): TestCode {
  return buildTest(title, withSafeImports(call), (code) => [{ code }], dialect);
}

/** Only what is imported from a module gets another name: a case may import `asyncio` itself. */
function withSafeImports<T extends Call>(call: T): T {
  const isMember = (local: string) =>
    call.imports.some((one) => one.local === local && one.name !== undefined);
  return withoutReserved(call, (local) => (isMember(local) ? avoidReserved(local) : local), rename);
}

function buildTest(
  title: string,
  found: Call,
  writeChecks: (actual: string) => WrittenCheck[],
  dialect: Dialect,
): TestCode {
  const inFolder = found.setup[0] === temporaryFolder.create;
  const given = found.setup.slice(Number(inFolder));
  const setup = runOnlyAwait(given, found.expression) ?? given;
  const { actual, inLoop, usesAsyncio } = planAwaiting(found.expression, setup);
  const checks = writeChecks(actual);
  const imports = checks.flatMap((check) => check.imports ?? []);
  const support = [...new Set(checks.flatMap((check) => check.support ?? []))];
  const unittest = dialect.framework === 'unittest';
  const depth = 1 + Number(unittest) + Number(inLoop);
  let body = writeStatements([...setup, ...checks.map(({ code }) => code)], depth);
  if (inLoop) body = inEventLoop(body);
  if (inFolder && unittest) body.unshift(...temporaryFolder.forUnittest);

  const words = collectIdentifiers(...body);
  const spare = temporaryFolder.imports.filter(({ local }) => inFolder && !words.has(local));
  const all = [...withoutImports(found.imports, spare), ...imports];
  if (usesAsyncio || setup !== given) all.push(moduleImport('asyncio'));
  const name = testName(title);
  const fixture = inFolder ? temporaryFolder.name : '';
  return { name, code: writeTest(name, body, dialect, fixture), imports: distinctImports(all), support };
}

/** Where a test awaits one call and then only looks at its fakes, that call needs no coroutine around it. */
function runOnlyAwait(setup: string[], expression: string): string[] | undefined {
  const code = [...setup, expression].join('\n');
  const at = setup.findIndex((statement) => statement.startsWith('await '));
  if (at < 0 || !makesFake.test(code) || code.match(/\b(await|async|asyncio)\b/g)?.length !== 1)
    return undefined;
  return setup.with(at, `asyncio.run(${setup[at]?.slice('await '.length)})`);
}

/** One awaited call goes in `asyncio.run`. A test that awaits anything more runs in a coroutine. */
function planAwaiting(expression: string, setup: string[]) {
  const node = parseExpression(expression);
  const awaited = node?.is('await') ? node.children[0] : undefined;
  if (awaited?.is('call') && !awaits(awaited) && !/\b(await|async|asyncio)\b/.test(setup.join(' '))) {
    return { actual: `asyncio.run(${awaited.text})`, inLoop: false, usesAsyncio: true };
  }
  const inLoop = awaits(parse([...setup, expression].join('\n')));
  // A bare tuple has no brackets of its own.
  return { actual: node?.start === 0 ? `(${expression})` : expression, inLoop, usesAsyncio: inLoop };
}

export function inEventLoop(statements: string[]): string[] {
  const name = freshName('scenario', collectIdentifiers(...statements), moduleSyntax.numbered);
  return [`${compound(`async def ${name}()`, statements)}\n\nasyncio.run(${name}())`];
}

/** Whether the code awaits outside the functions in it. */
export function awaits(node: Node): boolean {
  if (node.is('function_definition', 'lambda')) return false;
  return node.is('await') || (node.is('token') && node.text === 'async') || node.all.some(awaits);
}

const notANumber = /^(float\(["']nan["']\)|math\.nan)$/i;

export function writeCheck(actual: string, expected: Case['expected'], dialect: Dialect): WrittenCheck {
  const unittest = dialect.framework === 'unittest';
  if (expected.kind === 'raises')
    return { code: compound(`with ${writeRaises(expected, unittest)}`, [actual]) };
  const ofMock = writeMockCheck(actual, expected.value);
  if (ofMock) return { code: ofMock };
  const value = parseExpression(expected.value);
  // Not a number equals nothing, not even itself.
  if (value?.descendants('call', 'attribute').some(({ text }) => notANumber.test(text))) {
    const isNested = !value.is('call', 'attribute') || !/^(float|math)\b/.test(value.text);
    if (isNested) return writeDeepClose(actual, expected.value);
    const code = unittest ? `self.assertTrue(math.isnan(${actual}))` : `assert math.isnan(${actual})`;
    return { code, imports: [moduleImport('math')] };
  }
  const text = value?.start === 0 ? `(${expected.value})` : expected.value;
  if (expected.kind === 'close') return writeClose(actual, text, dialect);
  const identical = value !== undefined && isSingleton(value);
  if (!unittest) return { code: `assert ${operand(actual)} ${identical ? 'is' : '=='} ${operand(text)}` };
  if (value?.is('none')) return { code: `self.assertIsNone(${actual})` };
  return { code: `self.${identical ? 'assertIs' : 'assertEqual'}(${actual}, ${text})` };
}

function writeRaises(
  { error = 'Exception', message }: Case['expected'] & { kind: 'raises' },
  unittest: boolean,
): string {
  if (message === undefined) return `${unittest ? 'self.assertRaises' : 'pytest.raises'}(${error})`;
  const pattern = escapePattern(message);
  const text = pattern === message || pattern.includes('"') ? quote(pattern) : `r"${pattern}"`;
  return unittest ? `self.assertRaisesRegex(${error}, ${text})` : `pytest.raises(${error}, match=${text})`;
}
