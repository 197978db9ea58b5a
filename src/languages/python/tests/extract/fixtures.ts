// Does in the test what its runner would not: calls fixtures, and runs coroutines.

import type { TestCode } from '../../../../contracts/test-syntax.js';
import { joinLines } from '../../../common/tests/extract/repairs.js';
import { awaits, inEventLoop } from '../from-case.js';
import type { Node } from '../parse.js';
import { parse } from '../parse.js';
import { isFixture } from '../test-function.js';
import { isAsync, readDefinedName } from '../tree.js';
import { compound } from '../write-code.js';
import { splitFunction, withParts, writeFunction } from './function-parts.js';

/** Calls the fixtures that the runner would not: all under unittest, and async ones without a plugin. */
export function callFixtures(test: TestCode, isUnittest: boolean): TestCode {
  const definitions = test.support.flatMap((code) => parse(code).children.filter(isFixture));
  if (!isUnittest && !definitions.some(isAsync)) return test;
  const fixtures = new Map(definitions.map((one) => [readDefinedName(one), one]));
  const support = test.support.map(
    (code) => parse(code).children.filter(isFixture).map(asFunction)[0] ?? code,
  );
  return withParts({ ...test, support }, ({ parameters, body }) => {
    const order = new Set<string>();
    const visit = (name: string, path: string[]) => {
      const fixture = path.includes(name) ? undefined : fixtures.get(name);
      for (const inner of fixture ? splitFunction(fixture).parameters : []) visit(inner, [...path, name]);
      order.add(name);
    };
    for (const name of parameters) visit(name, []);
    const provided = (name: string) => fixtures.has(name) || (isUnittest && /^(tmp_path|capsys)$/.test(name));
    const wrap = (inner: string, name: string) => provide(name, fixtures.get(name), inner);
    const left = [...order].filter((name) => !provided(name));
    return { parameters: left, body: [...order].filter(provided).reduceRight(wrap, body) };
  });
}

function asFunction(fixture: Node): string {
  const parts = splitFunction(fixture);
  const manager = parts.async ? 'contextlib.asynccontextmanager' : 'contextlib.contextmanager';
  const decorators = fixture.descendants('yield').length > 0 ? [manager] : [];
  return writeFunction({ ...parts, name: `make_${parts.name}`, decorators });
}

function provide(name: string, fixture: Node | undefined, body: string): string {
  if (fixture) {
    const call = `make_${name}(${splitFunction(fixture).parameters.join(', ')})`;
    const waits = isAsync(fixture);
    if (fixture.descendants('yield').length > 0)
      return compound(`${waits ? 'async ' : ''}with ${call} as ${name}`, [body]);
    return joinLines(`${name} = ${waits ? 'await ' : ''}${call}`, body);
  }
  if (name === 'tmp_path')
    return compound('with tempfile.TemporaryDirectory() as tmp_folder', [
      joinLines('tmp_path = Path(tmp_folder)', body),
    ]);
  const read = body
    .replaceAll('capsys.readouterr().out', 'stdout.getvalue()')
    .replaceAll('capsys.readouterr()', 'types.SimpleNamespace(out=stdout.getvalue())');
  return compound('with contextlib.redirect_stdout(io.StringIO()) as stdout', [read]);
}

/** With no plugin, a runner calls a coroutine and never awaits it. */
export function runInEventLoop(test: TestCode): TestCode {
  return withParts(test, ({ decorators, body }) => ({
    async: false,
    decorators: decorators.filter((decorator) => !/\bmark\.(asyncio|anyio|trio)\b/.test(decorator)),
    body: awaits(parse(body)) ? joinLines(...inEventLoop([body])) : body,
  }));
}
