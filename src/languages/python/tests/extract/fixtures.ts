import type { TestCode } from '../../../../contracts/test-syntax.js';
import type { Dialect } from '../../../../contracts/toolchain.js';
import { mapCode } from '../../../common/tests/extract/repairs.js';
import { rewrite } from '../../../common/tests/splice.js';
import { awaits, inEventLoop } from '../from-case.js';
import type { Node } from '../node.js';
import { parse } from '../parse.js';
import { isFixture } from '../test-function.js';
import { argumentsOf, calleeOf, isAsync, nameOf } from '../tree.js';
import { compound, replacing } from '../write-code.js';
import { lines, partsOf, withParts, writeFunction } from './draft.js';

/** Calls the fixtures that the runner would not: all under unittest, and async ones without a plugin. */
export function callFixtures(test: TestCode, { framework }: Dialect): TestCode {
  const definitions = test.support.flatMap((code) => parse(code).children.filter(isFixture));
  if (framework !== 'unittest' && !definitions.some(isAsync)) return test;
  const fixtures = new Map(definitions.map((one) => [nameOf(one), one]));
  const support = test.support.map(
    (code) => parse(code).children.filter(isFixture).map(asFunction)[0] ?? code,
  );
  return withParts({ ...test, support }, ({ parameters, body }) => {
    const order = new Set<string>();
    const visit = (name: string, path: string[]) => {
      const fixture = path.includes(name) ? undefined : fixtures.get(name);
      for (const inner of fixture ? partsOf(fixture).parameters : []) visit(inner, [...path, name]);
      order.add(name);
    };
    for (const name of parameters) visit(name, []);
    const provided = (name: string) =>
      fixtures.has(name) || (framework === 'unittest' && /^(tmp_path|capsys)$/.test(name));
    return {
      parameters: [...order].filter((name) => !provided(name)),
      body: [...order]
        .filter(provided)
        .reduceRight((inner, name) => provide(name, fixtures.get(name), inner), body),
    };
  });
}

function asFunction(fixture: Node): string {
  const parts = partsOf(fixture);
  const decorators =
    fixture.descendants('yield').length > 0 ? [`contextlib.${parts.async ? 'async' : ''}contextmanager`] : [];
  return writeFunction({ ...parts, name: `make_${parts.name}`, decorators });
}

function provide(name: string, fixture: Node | undefined, body: string): string {
  if (fixture) {
    const call = `make_${name}(${partsOf(fixture).parameters.join(', ')})`;
    const waits = isAsync(fixture);
    if (fixture.descendants('yield').length > 0)
      return compound(`${waits ? 'async ' : ''}with ${call} as ${name}`, [body]);
    return lines(`${name} = ${waits ? 'await ' : ''}${call}`, body);
  }
  if (name === 'tmp_path')
    return compound('with tempfile.TemporaryDirectory() as tmp_folder', [
      lines('tmp_path = Path(tmp_folder)', body),
    ]);
  const read = body
    .replaceAll('capsys.readouterr().out', 'stdout.getvalue()')
    .replaceAll('capsys.readouterr()', 'types.SimpleNamespace(out=stdout.getvalue())');
  return compound('with contextlib.redirect_stdout(io.StringIO()) as stdout', [read]);
}

/** `mocker` needs a plugin, and `monkeypatch` needs pytest. `unittest.mock` needs neither. */
export function convertPatches(test: TestCode, { framework }: Dialect): TestCode {
  const names = framework === 'unittest' ? ['mocker', 'monkeypatch'] : ['mocker'];
  return mapCode(test, (code) =>
    rewrite(code, (text) => {
      const root = parse(text);
      const owners = root
        .descendants('attribute')
        .filter((node) => names.includes(node.children[0]?.text ?? ''));
      if (owners.length > 0) return owners.flatMap((node) => asMock(node));
      const lists = root
        .descendants('parameters')
        .filter((list) => list.children.some((one) => names.includes(one.text)));
      return lists.map((list) =>
        replacing(
          list,
          `(${list.children
            .map((one) => one.text)
            .filter((one) => !names.includes(one))
            .join(', ')})`,
        ),
      );
    }),
  );
}

function asMock(attribute: Node) {
  const call = attribute.ancestor('call');
  const callee = call && calleeOf(call).start === attribute.start ? calleeOf(call).text : '';
  if (call && callee.startsWith('mocker.patch'))
    return [replacing(call, `mock${call.text.slice('mocker'.length)}.start()`)];
  if (attribute.text.startsWith('mocker.'))
    return [replacing(attribute, attribute.text.replace('mocker', 'mock'))];
  const [first, second, third] = call ? argumentsOf(call).positional.map((one) => one.text) : [];
  const patch = {
    'monkeypatch.setattr': third ? `.object(${first}, ${second}, ${third})` : `(${first}, ${second})`,
    'monkeypatch.setenv': `.dict(os.environ, {${first}: ${second}})`,
    'monkeypatch.setitem': `.dict(${first}, {${second}: ${third}})`,
    'monkeypatch.delenv': `.dict(os.environ, {k: v for k, v in os.environ.items() if k != ${first}}, clear=True)`,
  }[callee];
  return call && patch ? [replacing(call, `mock.patch${patch}.start()`)] : [];
}

/** With no plugin, a runner calls a coroutine and never awaits it. */
export function runInEventLoop(test: TestCode): TestCode {
  return withParts(test, ({ decorators, body }) => ({
    async: false,
    decorators: decorators.filter((decorator) => !/\bmark\.(asyncio|anyio|trio)\b/.test(decorator)),
    body: awaits(parse(body)) ? lines(...inEventLoop([body])) : body,
  }));
}
