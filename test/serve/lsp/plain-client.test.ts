import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { isPlainProject } from '../../../src/serve/lsp/find-project.js';
import { Saves } from '../../../src/serve/lsp/open-project.js';
import { createFolder, writeFiles } from '../../support/folder.js';
import { createProject } from '../../support/ghost.js';
import { eventually, startClient, uriOf } from './client.js';

const calc = `def double(n: int) -> int:
    """
    >>> double(3)
    6
    """
    return n + 2


def half(n: int) -> int:
    """
    >>> print("half is", half(4))
    half is 2
    >>> from pprint import pprint as pp
    >>> pp(half(4))
    2
    """
    return n // 2
`;

test('a client that gives only a path, opens nothing and never answers hears of a file that it saves unchanged', async () => {
  const { root } = await createProject({ 'calc.py': calc });
  const uri = uriOf(join(root, 'calc.py'));
  const capabilities = { window: { workDoneProgress: true } };
  const client = await startClient({ rootPath: root, capabilities, answers: false });
  expect(await client.actions(uri, 0)).toMatchObject([{ title: 'Ghost: generate tests for this file' }]);
  expect(await client.actions(uriOf(join(root, 'test_calc.py')), 0)).toEqual([]);
  expect(await client.lenses(uri)).toHaveLength(2);

  await client.saved(uri);
  await eventually(() => client.diagnostics(uri)).toMatchObject([
    { message: expect.stringMatching(/^bug: double\(3\) returned 5, but its example says 6/) },
  ]);
  const [{ code, range }] = client.diagnostics(uri);
  const [command] = await client.actions(uri, range.start.line);
  await client.run({ command });
  expect([client.messages(), client.diagnostics(uri)]).toEqual([[`Dismissed ${code}.`], []]);
});

test('a save is the same only if the text has not left what was saved last', async () => {
  const root = createFolder({ 'a.py': 'a = 1\r\n' });
  const path = join(root, 'a.py');
  const saves = new Saves();
  expect([await saves.take(path), await saves.take(path)]).toEqual(['first', 'same']);
  saves.edited(path, 'a = 1\n');
  expect(await saves.take(path)).toBe('same');
  saves.edited(path, 'a = 2\n');
  expect(await saves.take(path)).toBe('changed');
  writeFiles(root, { 'a.py': 'a = 3\n' });
  expect(await saves.take(path)).toBe('changed');
  saves.forget(path);
  expect(await saves.take(path)).toBe('first');
});

test('a folder with no manifest is a project, unless it is a pile of other things', () => {
  const home = createFolder({
    'kata/src/a.py': '',
    'kata/node_modules/x/package.json': '{}',
    'code/work/shop/package.json': '{}',
    'Downloads/a.py': '',
    '.tools/a.py': '',
    ...Object.fromEntries(Array.from({ length: 101 }, (_, at) => [`wide/${at}/a.py`, ''])),
  });
  vi.stubEnv('HOME', home);
  const takes = (folder, file = 'a.py') => isPlainProject(join(home, folder), join(home, folder, file));
  expect(['kata', 'code', 'Downloads', '.tools', 'wide', ''].filter((one) => takes(one))).toEqual(['kata']);
  expect(takes('kata', 'node_modules/x/index.js')).toBe(false);
});
