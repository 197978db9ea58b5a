import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { hasPartialFake } from '../../../src/contracts/fakes.js';
import { readEdit } from '../../../src/generate/inputs/edit.js';
import { findDifference } from '../../../src/oracles/difference.js';
import { openContext, openTarget } from '../../../src/pipeline/open-context.js';
import { tryOut } from '../../../src/runners/try-out.js';
import { readCases } from '../../../src/suite/identity.js';
import { useAppsPython } from '../../support/apps.js';
import { contextOf, sessionOf } from '../../support/context.js';
import { expectToPass, exploreAll, fixtureTarget, targetOf } from '../../support/target.js';

const codeOf = ({ candidates }) => candidates.map(({ test }) => test.code).join('\n');
const fixture = (path) => readFileSync(new URL(`../../fixtures/builtin/${path}`, import.meta.url), 'utf8');

/** Each test passes under the runner, and is read back as cases that pass in a worker. */
async function expectToHold(target, found) {
  await expectToPass(target, found);
  const tests = Object.values(found).flatMap(({ candidates }) => candidates.map(({ test }) => test));
  expect(tests.filter((one) => !readCases(target, one)).map(({ code }) => code)).toEqual([]);
  expect((await tryOut(target, tests, target.worker)).filter(({ status }) => status !== 'passed')).toEqual(
    [],
  );
  expect(Object.values(found).flatMap(({ suspicions }) => suspicions)).toEqual([]);
}

async function compare(file, text, name, old, edit) {
  expect(text.replace(old, edit)).not.toBe(text);
  const manifest = file.endsWith('.py') ? {} : { 'package.json': '{"type":"module"}' };
  const before = await targetOf({ [file]: text, ...manifest });
  const now = await targetOf({ [file]: text.replace(old, edit), ...manifest });
  const symbol = now.source.symbols.find((one) => one.name === name);
  const earlier = {
    target: before,
    file: { model: before.source, text },
    parameters: symbol.parameters.length,
    constants: [],
    edits: [],
    edit: readEdit({ model: before.source, text }, { model: now.source, text: now.text }),
    loadedOnlyThen: false,
  };
  return findDifference(now, symbol, earlier, { effort: 'full' });
}

test('fakes the interfaces and the classes from packages that TypeScript code is given', async () => {
  const target = await fixtureTarget('fakes-typescript', 'src/library.ts');
  const names = ['Desk.page', 'Desk.giveBack', 'Desk.remind', 'Shelf.like', 'Shelf.newest', 'enrol'];
  const found = await exploreAll(target, names);

  const giveBack = codeOf(found['Desk.giveBack']);
  expect(giveBack).toMatch(/expect\(loans\.close\)\.toHaveBeenCalledWith\(\d+\)/);
  expect(giveBack).toContain('find: vi.fn().mockResolvedValue(null)');
  expect(giveBack).toContain(".rejects.toThrow('no such loan')");
  expect(giveBack).toContain('.rejects.toThrow(NotYours)');
  expect(giveBack).not.toMatch(/toThrow\(Error\)|list:|expect\(logger/);
  expect(codeOf(found['Desk.remind'])).toContain("'15 days overdue'");
  expect(codeOf(found['Desk.remind'])).toContain('expect(mailer.send).not.toHaveBeenCalled()');
  expect(codeOf(found['Shelf.like'])).toMatch(/expect\(book\.likes\)\.toBe\(\d+\)/);
  expect(codeOf(found['Shelf.newest'])).toContain('orderBy: vi.fn().mockReturnThis()');
  expect(codeOf(found.enrol)).toMatch(/joinedAt: new Date\('2024-06-15T12:00:00.000Z'\)/);
  await expectToHold(target, found);
});

test.each([
  ['jest', ['jest'], 'jest.spyOn(globalThis'],
  ['node:test', [], 'mock.method('],
])('fakes fetch, the clock and ids with the mocks of %s', async (framework, packages, spy) => {
  const source = fixture('fakes-typescript/src/catalogue.ts')
    .replace(/: (number|string|Promise<string \| null>)/g, '')
    .replace(/^export /gm, '');
  const files = {
    'catalogue.js': `${source}\nmodule.exports = { loadTitle, rename, listen, issueCard };\n`,
    'package.json': '{}',
  };
  const target = await openTarget(await contextOf(files, { tests: { framework } }, packages));
  onTestFinished(() => target.worker.close());
  const found = await exploreAll(target);

  expect(codeOf(found.loadTitle)).toContain(spy);
  expect(codeOf(found.loadTitle)).toMatch(/status: 404.*status: 500|status: 500.*status: 404/s);
  expect(codeOf(found.rename)).toContain("method: 'PUT'");
  expect(codeOf(found.issueCard)).toContain('expires: 1718452801000');
  expect(found.listen.reason).toMatch(/^it uses the network/);
  await expectToHold(target, found);
});

test.each(['pytest', 'unittest'])(
  'fakes protocols, abstract classes and untyped repositories under %s',
  async (framework) => {
    const target = await fixtureTarget('fakes-python', 'notes/desk.py', { tests: { framework } });
    const found = await exploreAll(target, ['Desk.give_back', 'Desk.remind', 'suspend', 'issue_card']);

    const giveBack = codeOf(found['Desk.give_back']);
    expect(giveBack).toContain('loans = mock.Mock(spec=Loans)');
    expect(giveBack).toMatch(/loans\.close\.assert_called_once_with\(\d+\)/);
    expect(giveBack).toContain(String.raw`r"no such loan \(any more\)"`);
    expect(codeOf(found['Desk.remind'])).toMatch(
      /mailer\.send\.assert_awaited_once_with\(\s*".*",\s*subject="15 days/,
    );
    expect(codeOf(found.suspend)).toContain('repo.save.assert_called_once_with(reader)');
    expect(codeOf(found.issue_card)).toContain('"2024-06-15T12:00:00"');
    await expectToHold(target, found);
  },
);

test('fakes the transport of httpx, and asserts the request', async () => {
  const session = await sessionOf({ 'catalogue.py': fixture('fakes-python/notes/catalogue.py') });
  useAppsPython(session.project.root);
  const target = await openTarget(await openContext(session, session.index.graph.file('catalogue.py')));
  onTestFinished(() => target.worker.close());
  const found = await exploreAll(target);
  expect(codeOf(found.add_book)).toContain('assert request.method == "POST"');
  expect(codeOf(found.add_book)).toMatch(/assert json\.loads\(request\.content\) == \{"title": /);
  expect(codeOf(found.add_book)).toContain('httpx.Response(409');
  await expectToHold(target, found);
});

test.each([
  ['a deleted call', 'Desk.giveBack', 'await this.loans.close(id);', '', true],
  ['another argument', 'Desk.page', '(page - 1) * size', 'page * size', true],
  ['a deleted check of an answer', 'enrol', /if \(await prisma.*/, '', true],
  ['a reworded error', 'Desk.giveBack', 'no such loan', 'No loan has this id', false],
  ['a renamed variable', 'Shelf.like', /\bbook\b(?=[ .)])(?!\.id)/g, 'found', false],
])('compares two versions with fakes: %s', async (_, name, old, edit, differs) => {
  const text = fixture('fakes-typescript/src/library.ts');
  const { difference, obstacle } = await compare('src/library.ts', text, name, old, edit);
  expect(obstacle).toBeUndefined();
  expect(difference !== undefined).toBe(differs);
});

const desks = {
  'desk.js': `export function close(repo, id) {
  if (!repo.find(id) || !repo.find(id)) return false;
  repo.remove(id);
  return true;
}
`,
  'desk.py': `from datetime import datetime, timezone


def close(repo, id: int):
    if not repo.find(id) or not repo.find(id):
        return False
    repo.remove(id, datetime.utcnow().year)
    return True
`,
};

test.each([
  ['desk.js', ' || !repo.find(id)', '', undefined],
  ['desk.js', 'repo.remove(id);', 'repo.remove(id); repo.remove(id);', 'repo.remove'],
  ['desk.js', / \|\| .*\n.*/, ') return false;', 'repo.remove'],
  ['desk.py', 'find(id) or not repo.find(id)', 'find(id=id)', undefined],
  ['desk.py', 'or not repo.find(id)', 'or not repo.find(id + 1)', 'repo.find'],
])('compares what a fake is asked, and not how: %s, %s to %j', async (file, old, edit, mock) => {
  const { difference, obstacle } = await compare(file, desks[file], 'close', old, edit);
  expect(obstacle).toBeUndefined();
  if (mock) expect(difference.also.map(({ expression }) => expression).join()).toContain(mock);
  else expect(difference).toBeUndefined();
});

test('does not compare versions of which only one would get the pinned time', async () => {
  expect(await compare('desk.py', desks['desk.py'], 'close', 'utcnow()', 'now(timezone.utc)')).toEqual({
    obstacle: 'its two versions read the clock in different ways',
  });
});

test.each([
  ['a new option', "method: 'PUT'", "method: 'PUT', cache: 'no-store'", false],
  ['another method, beside a long body', "'PUT'", "'POST'", true],
])('compares the parts of a request: %s', async (_, old, edit, differs) => {
  const text = fixture('fakes-typescript/src/catalogue.ts').replace(
    '({ title }) }',
    '({ title }).padEnd(400) }',
  );
  const { difference, obstacle } = await compare('src/catalogue.ts', text, 'rename', old, edit);
  expect(obstacle).toBeUndefined();
  expect(difference !== undefined).toBe(differs);
});

test.each([
  ["const random = vi.spyOn(Math, 'random').mockReturnValue(0.5);", false],
  ['with mock.patch(\n    "time.time", return_value=1.0\n):', false],
  ['with mock.patch("desk.datetime", wraps=dt.datetime) as clock:', true],
  ["vi.spyOn(crypto, 'randomUUID'); vi.spyOn(globalThis, 'fetch');", true],
  ['with mock.patch("requests.Session.send", return_value=response):', true],
])('tells a pin, which excuses no crash, from a fake: %s', (code, isPartial) => {
  expect(hasPartialFake(code)).toBe(isPartial);
});
