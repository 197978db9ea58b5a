import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ask } from '../../src/serve/ask.js';
import { stayAttached } from '../../src/serve/lsp/daemon-link.js';
import { isSuspended } from '../../src/state/daemon-process.js';
import { findDaemon, writeRecord } from '../../src/state/daemon-record.js';
import { readFindings } from '../../src/state/findings.js';
import { createProject, eventsOf } from '../support/ghost.js';

const double = (body) => `def double(n: int) -> int:\n    return ${body}\n`;
const files = {
  'pytest.ini': '[pytest]\npythonpath = .\n',
  'calc.py': double('n * 2'),
  'test_calc.py': 'from calc import double\n\n\ndef test_double():\n    assert double(4) == 8\n',
};
const checksOnly = { 'ghost.toml': '[watcher]\nwrite_tests = false\n' };

test('a daemon answers through a private socket, and checks an edit once', async () => {
  const project = await createProject({ ...files, ...checksOnly });
  const ghost = await project.watch();
  const { socket } = findDaemon(project.root);
  expect([dirname(socket), socket].map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);
  const paths = [join(project.root, 'calc.py')];
  const asked = (request) => ask(project.root, request, { sandbox: true });

  // Asked before the watcher has told of the save.
  await project.save('calc.py', double('n * 3'));
  const broken = await asked({ kind: 'check', paths });
  expect(broken.checked).toMatchObject([{ file: 'calc.py', passed: 0, failed: 1 }]);
  expect(broken.findings).toMatchObject([{ verdict: 'bug', symbol: 'double' }]);
  await ghost.next('idle');
  expect(eventsOf(ghost, 'checked')).toHaveLength(1);

  await project.save('calc.py', `# Sums.\n\n${double('n * 3')}`);
  await ghost.next('idle');
  expect([broken.findings[0].line, (await readFindings(project.root))[0].line]).toEqual([2, 4]);

  await project.save('calc.py', 'def double(');
  const halfTyped = await asked({ kind: 'check', paths });
  expect(halfTyped).toMatchObject({ checked: [], skipped: [{ file: 'calc.py' }] });

  await project.save('calc.py', double('n + n'));
  const [generated, checked] = await Promise.all([
    asked({ kind: 'generate', paths }),
    asked({ kind: 'check', paths }),
  ]);
  expect(checked.findings).toEqual([]);
  expect(generated.written).toHaveLength(1);
  expect(await ghost.next('tests')).toEqual(generated.written[0]);

  await expect(asked({ kind: 'check', paths: [dirname(project.root)] })).rejects.toMatchObject({
    code: 'outside-project',
  });
  await expect(asked({ kind: 'toString' })).rejects.toMatchObject({ code: 'unknown-request' });
  const stranger = connect(socket);
  stranger.write('hello\n');
  expect(String(await once(stranger, 'data'))).toContain('That is no request');

  expect((await ghost.stop()).code).toBe(0);
  expect(existsSync(dirname(socket))).toBe(false);
});

test('a check is of the files as they are now, though the watcher has not told of them', async () => {
  const project = await createProject({
    ...files,
    ...checksOnly,
    'calc.py': `from factor import factor\n\n\n${double('n * factor()')}`,
    'factor.py': "def factor():\n    return int(open('factor.txt').read())\n",
    'factor.txt': '2',
  });
  const ghost = await project.watch({ env: { GHOST_POLL: '1' } });
  const heard = [];
  const asked = (request) =>
    ask(project.root, request, { sandbox: true, onEvent: (event) => heard.push(event) });
  const check = (file) => asked({ kind: 'check', paths: [join(project.root, file)] });
  const edit = (file, ...change) => project.save(file, project.read(file).replace(...change));

  await edit('calc.py', 'n * factor()', 'factor() * n');
  expect((await check('calc.py')).checked).toMatchObject([{ passed: 1, failed: 0 }]);
  await project.save('factor.txt', '3');
  expect((await check('calc.py')).checked).toMatchObject([{ passed: 0, failed: 1 }]);
  await project.save('factor.txt', '2');
  expect(await check('factor.txt')).toMatchObject({ checked: [{ passed: 1, failed: 0 }], findings: [] });

  await edit('factor.py', 'return', 'return 1 +');
  expect((await check('calc.py')).findings).toMatchObject([{ verdict: 'bug', symbol: 'factor' }]);
  await edit('factor.py', 'return 1 +', 'return (');
  for (const path of ['calc.py', '.'])
    expect((await check(path)).skipped).toMatchObject([{ file: 'factor.py', quiet: false }]);

  const impact = async () => (await asked({ kind: 'impact', symbol: 'double' })).testFiles;
  process.kill(ghost.pid, 'SIGSTOP');
  try {
    await expect.poll(() => isSuspended(ghost), { timeout: 60_000 }).toBe(true);
    expect(await impact()).toEqual(['test_calc.py']);
  } finally {
    process.kill(ghost.pid, 'SIGCONT');
  }
  expect(heard.map(({ message }) => message).join()).toContain('is suspended');
  writeRecord({ ...findDaemon(project.root), build: 'older' });
  expect(await impact()).toEqual(['test_calc.py']);
  expect(heard.map(({ message }) => message).join()).toContain('another build');
});

test("an editor's daemon comes back after a crash, gives way to a person's, and ends with the editor", async () => {
  const project = await createProject({});
  const attach = () => {
    const editor = new AbortController();
    const states = [];
    const options = {
      sandbox: true,
      signal: editor.signal,
      onEvent() {},
      onAttached: (is) => states.push(is),
    };
    const ended = stayAttached(project.root, options);
    const close = () => {
      editor.abort();
      return ended;
    };
    onTestFinished(close);
    return { states, close };
  };
  const eventually = (read) => expect.poll(read, { timeout: 90_000 });

  const first = attach();
  await eventually(() => first.states).toEqual([true]);
  process.kill(findDaemon(project.root).pid, 'SIGKILL');
  await eventually(() => first.states).toEqual([true, false, true]);
  await first.close();
  await eventually(() => findDaemon(project.root)).toBeUndefined();

  const second = attach();
  await eventually(() => second.states).toEqual([true]);
  const own = await project.watch();
  await eventually(() => second.states).toEqual([true, false, true]);
  await second.close();
  expect(findDaemon(project.root)).toMatchObject({ pid: own.pid, state: 'ready' });
});
