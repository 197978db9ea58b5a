import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findDaemon } from '../../../src/state/daemon-record.js';
import { findingRecords } from '../../../src/state/findings.js';
import { createFolder, writeFiles } from '../../support/folder.js';
import { createProject } from '../../support/ghost.js';
import { eventually, startClient, uriOf } from './client.js';

const calc = (factor) =>
  `def half(n: int) -> int:\n    return n // 2\n\n\ndef double(n: int) -> int:\n    return n * ${factor}\n`;

test('follows a change from a lens that writes tests to the action that accepts it', async () => {
  const project = await createProject({
    'pytest.ini': '[pytest]\npythonpath = .\n',
    'ghost.toml': '[watcher]\nwrite_tests = "no"\n',
    'calc.py': calc(2),
    'test_calc.py':
      'from calc import half\n\n\ndef test_even():\n    assert half(4) == 2\n\n\ndef test_odd():\n    assert half(5) == 2\n',
  });
  const link = join(createFolder(), 'my shop');
  symlinkSync(project.root, link);
  const uri = uriOf(join(link, 'calc.py'));
  const client = await startClient({ rootUri: uriOf(link), args: [`--clientProcessId=${process.pid}`] });
  const titles = async () => (await client.lenses(uri)).map(({ command }) => command.title);
  const save = async (text) => {
    await client.edit(uri, text);
    await project.save('calc.py', text);
    await client.saved(uri);
  };

  await client.open(uri, calc(2));
  expect(await titles()).toEqual([]);
  expect(client.messages()).toEqual([expect.stringMatching(/ghost\.toml.*write_tests/)]);

  // The daemon starts only now, so it cannot see this save.
  await project.save('ghost.toml', '[watcher]\nwrite_tests = false\n');
  await save(calc(2).replace('n // 2', 'n // 3'));
  await eventually(() => client.diagnostics(uri)).toMatchObject([
    { source: 'ghost', range: { start: { line: 0 } } },
  ]);
  expect(client.diagnostics(uri)[0].relatedInformation).toMatchObject([
    {
      message: 'test_even fails',
      location: { uri: uriOf(join(link, 'test_calc.py')), range: { start: { line: 3 } } },
    },
    { message: 'test_odd fails', location: { range: { start: { line: 7 } } } },
  ]);
  expect((await client.actions(uri, 0, ['quickfix'])).map(({ title }) => title)).toEqual([
    `Ghost: dismiss ${client.diagnostics(uri)[0].code} for good`,
  ]);
  await save(calc(2));
  await eventually(() => client.diagnostics(uri)).toEqual([]);

  expect(await titles()).toEqual(['2 tests', 'no direct tests: generate']);
  const [tested, untested] = await client.lenses(uri);
  await client.run(tested);
  expect(client.heard('window/showDocument')).toMatchObject([
    { uri: uriOf(join(link, 'test_calc.py')), selection: { start: { line: 7 } } },
  ]);
  const refreshes = client.heard('workspace/codeLens/refresh').length;
  await client.run(untested);
  expect(client.messages().at(-1)).toMatch(/^Wrote \d+ tests? in \S*ghost\S*\.$/);
  expect(
    client
      .heard('$/progress')
      .map(({ value }) => value.kind)
      .join(),
  ).toMatch(/^begin,(report,)*end$/);
  expect(client.heard('workspace/codeLens/refresh').length).toBeGreaterThan(refreshes);
  expect((await titles())[1]).toMatch(/^\d+ tests? by Ghost$/);

  await save(calc(3));
  await eventually(() => client.diagnostics(uri)).toMatchObject([
    { severity: 2, range: { start: { line: 5, character: 4 }, end: { line: 5, character: 16 } } },
  ]);
  expect(client.diagnostics(uri)[0].message).toMatch(
    /^changed: double\(.*\) gave .*, now .*\n+To reproduce:\n.*double/s,
  );
  await save(`# Arithmetic.\n\n${calc(3)}`);
  await eventually(() => findingRecords.all(project.root)).toMatchObject([{ line: 8 }]);
  await client.edit(uri, `# Not saved.\n# Arithmetic.\n\n${calc(3)}`);
  expect((await client.lenses(uri)).map(({ range }) => range.start.line)).toEqual([3, 7]);
  const actions = await client.actions(uri, 8);
  expect(actions.map(({ title }) => title.replace(/[\da-f]{6}/, 'ID'))).toEqual([
    'Ghost: accept ID and update its tests',
    'Ghost: dismiss ID for good',
    'Ghost: generate tests for double',
    'Ghost: generate tests for this file',
  ]);
  await client.run(actions[0]);
  expect([client.messages().at(-1), client.diagnostics(uri)]).toEqual([
    expect.stringMatching(/^Accepted/),
    [],
  ]);
  await client.run(actions[1]);
  expect(client.messages().at(-1)).toMatch(/^There is no open finding/);
  expect(client.messages()).toHaveLength(4);

  await project.run(['stop']);
  await save(calc(3).replace('n // 2', 'n // 3'));
  await eventually(() => client.diagnostics(uri)).toMatchObject([
    { severity: 1, range: { start: { line: 1 } } },
  ]);
  expect(findDaemon(project.root)).toBeUndefined();
  await project.run(['dismiss', client.diagnostics(uri)[0].code]);
  await eventually(() => client.diagnostics(uri)).toEqual([]);

  await client.request('shutdown');
  await expect(client.lenses(uri)).rejects.toMatchObject({ code: -32600 });
  await client.notify('exit');
  expect(await client.ended).toBe(0);
});

test("shows several projects' stored findings, and starts nothing for files in no project", async () => {
  const line = '  s = "😀"  ';
  const strangers = [
    'loose.py',
    'lib/node_modules/x/index.js',
    'lib/.venv/lib/site-packages/x/y.py',
    '.pyenv/os.py',
  ];
  const home = createFolder({
    ...Object.fromEntries(strangers.map((path) => [path, ''])),
    'lib/package.json': '{}',
    'lib/node_modules/x/ghost.toml': '',
    '.pyenv/.git/HEAD': '',
  });
  const folder = createFolder({
    'a/bom.py': `\uFEFF${line}\r\nlast\r\n`,
    'b c/wide.py': Buffer.from(`\uFEFF\r\n${line}\r\n`, 'utf16le'),
  });
  const store = (root, id, file, line) =>
    findingRecords.write(join(folder, root), id, {
      id,
      verdict: 'bug',
      file,
      line,
      summary: 'x',
      failingTests: [],
    });
  await store('a', 'a1', 'bom.py', 0);
  await store('a', 'a2', 'bom.py', 99);
  await store('b c', 'b1', 'wide.py', 2);
  await store('b c', 'b2', 'gone.py', 7);
  const before = [home, folder].map((root) => readdirSync(root, { recursive: true }));
  const workspaceFolders = [home, folder].map((path) => ({ uri: uriOf(path), name: path }));
  const [client, other] = await Promise.all([
    startClient({ workspaceFolders, env: { HOME: home } }),
    startClient({}),
  ]);
  const placesIn = (path) =>
    client
      .diagnostics(uriOf(join(folder, path)))
      ?.map(({ range: { start, end } }) => [start.line, start.character, end.character]);

  await eventually(() => placesIn('a/bom.py')).toEqual([
    [0, 2, 10],
    [1, 0, 4],
  ]);
  await eventually(() => placesIn('b c/wide.py')).toEqual([[1, 2, 10]]);
  expect(placesIn('b c/gone.py')).toEqual([[0, 0, 0]]);
  for (const uri of [...strangers.map((path) => uriOf(join(home, path))), 'untitled:new.py']) {
    await client.open(uri, '');
    await client.saved(uri);
    expect([await client.lenses(uri), await client.actions(uri, 0)]).toEqual([[], []]);
  }
  expect([home, folder].map((root) => readdirSync(root, { recursive: true }))).toEqual(before);

  expect(client.commands.filter((name) => other.commands.includes(name))).toEqual([]);
  for (const command of [client.commands[0], other.commands[0]])
    await expect(client.run({ command: { command, arguments: [7] } })).rejects.toMatchObject({
      code: -32602,
    });

  writeFiles(folder, { 'a/.ghost/version': '99' });
  await store('a', 'a3', 'bom.py', 1);
  await eventually(client.messages).toEqual([expect.stringContaining('Upgrade Ghost')]);
  await client.notify('workspace/didChangeWorkspaceFolders', {
    event: { added: [], removed: [workspaceFolders[1]] },
  });
  await eventually(() => placesIn('b c/wide.py')).toEqual([]);

  await other.notify('exit');
  expect([await other.ended, await client.hangUp()]).toEqual([1, 1]);
});
