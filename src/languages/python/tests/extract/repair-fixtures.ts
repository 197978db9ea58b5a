// Does in the test what its runner would not: calls fixtures, runs coroutines, and makes and undoes patches.

import type { Import } from '../../../../contracts/cases.js';
import type { TestCode } from '../../../../contracts/test-syntax.js';
import { joinLines, mapCode } from '../../../common/tests/extract/repairs.js';
import { applySplices, rewrite, type Splice } from '../../../common/tests/splice.js';
import { awaits, inEventLoop } from '../from-case.js';
import { findReplacements } from '../guardrails/mentions.js';
import { quote } from '../literals.js';
import { findDeclaration, importPath, resolvePath } from '../scope.js';
import { isFixture } from '../test-function.js';
import type { Node } from '../tree.js';
import { findCallee, isAsync, parse, readDefinedName, splitArguments } from '../tree.js';
import { compound, replacing } from '../write-code.js';
import { splitFunction, tryFinally, withParts, writeFunction } from './function-parts.js';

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
  if (name === 'tmp_path') {
    const inner = joinLines('tmp_path = Path(tmp_folder)', body);
    return compound('with tempfile.TemporaryDirectory() as tmp_folder', [inner]);
  }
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

/** `mocker` needs a plugin, and `monkeypatch` needs pytest. `unittest.mock` needs neither. */
export function convertPatches(test: TestCode, isUnittest: boolean): TestCode {
  const isPatcher = (node?: Node) => node?.text === 'mocker' || (isUnittest && node?.text === 'monkeypatch');
  const findSplices = (code: string) => {
    const root = parse(code);
    const uses = root.descendants('attribute').filter((node) => isPatcher(node.children[0]));
    if (uses.length > 0) return uses.flatMap(asMock);
    const lists = root.descendants('parameters').filter((list) => list.children.some(isPatcher));
    return lists.map((list) => {
      const left = list.children.filter((one) => !isPatcher(one));
      return replacing(list, `(${left.map(({ text }) => text).join(', ')})`);
    });
  };
  return mapCode(test, (code) => rewrite(code, findSplices));
}

function asMock(attribute: Node): Splice[] {
  const call = attribute.ancestor('call');
  const callee = call && findCallee(call).start === attribute.start ? findCallee(call).text : '';
  if (call && callee.startsWith('mocker.patch'))
    return [replacing(call, `mock${call.text.slice('mocker'.length)}.start()`)];
  if (attribute.text.startsWith('mocker.'))
    return [replacing(attribute, attribute.text.replace('mocker', 'mock'))];
  if (!call) return [];
  const [first, second, third] = splitArguments(call).positional.map((one) => one.text);
  const patch = {
    'monkeypatch.setattr': third ? `.object(${first}, ${second}, ${third})` : `(${first}, ${second})`,
    'monkeypatch.setenv': `.dict(os.environ, {${first}: ${second}})`,
    'monkeypatch.setitem': `.dict(${first}, {${second}: ${third}})`,
    'monkeypatch.delenv': `.dict(os.environ, {k: v for k, v in os.environ.items() if k != ${first}}, clear=True)`,
  }[callee];
  return patch ? [replacing(call, `mock.patch${patch}.start()`)] : [];
}

/** Undoes patches that were started, and assignments to what was imported, even if the test fails. */
export function restoreAfterwards(test: TestCode): TestCode {
  return withParts(test, ({ body: written, decorators }) => {
    const body = assignmentsAsPatches(written, test.imports);
    const root = parse(body);
    const all = [...test.support, body].join('\n');
    const stopped =
      body === written &&
      (/(addCleanup|callback)\([\w.]+\.stop(all)?\)/.test(all) ||
        root.descendants('finally_clause').some((clause) => /\.stop(all)?\(\)/.test(clause.text)));
    const leaks = /\bpatch\b/.test(all) && all.includes('.start()') && !stopped;
    const changesEnvironment =
      /\bos\.environ\.(pop|update|clear|setdefault)\(/.test(body) ||
      (!/patch\.dict|setitem/.test(body) &&
        findReplacements(root, test.imports).some(({ path }) => path?.startsWith('os.environ.')));
    const guards = changesEnvironment ? ['mock.patch.dict(os.environ)'] : [];
    return {
      decorators: [...new Set([...guards, ...decorators])],
      body: leaks ? tryFinally(body, 'mock.patch.stopall()') : body,
    };
  });
}

function assignmentsAsPatches(body: string, imports: Import[]): string {
  const assignments = parse(body).descendants('assignment');
  const restored = assignments
    .filter((one) => one.ancestor('finally_clause'))
    .map((one) => one.field('left')?.text);
  const splices: Splice[] = [];
  for (const assignment of assignments) {
    const target = assignment.field('left');
    const value = assignment.field('right');
    if (!value || !target?.is('attribute') || restored.includes(target.text)) continue;
    const [owner, key] = target.children;
    if (!owner || !key || /^(return_value|side_effect)$/.test(key.text)) continue;
    const [first] = owner.descendants('identifier');
    if (!first || findDeclaration(first)) continue;
    if (!imports.some((one) => importPath(one) === resolvePath(first, imports))) continue;
    const patch = `mock.patch.object(${owner.text}, ${quote(key.text)}, ${value.text}).start()`;
    splices.push(replacing(assignment, patch));
  }
  return applySplices(body, splices);
}
