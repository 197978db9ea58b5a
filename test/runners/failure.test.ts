import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { toFailure } from '../../src/runners/process/failure.js';
import { processRunner } from '../../src/runners/process/process-runner.js';
import { runTests } from '../../src/runners/run-tests.js';
import { createFolder, projectOf } from '../support/folder.js';
import { runEnvironmentOf } from '../support/runners.js';

const box = { root: '/copy', scratch: '/scratch', env: { files: [], mask: (text) => text } };
const error = (message, more = {}) => ({ assertion: false, message, frames: [], ...more });

/** A runner that is nothing but this program. */
async function runWith(program, signal) {
  const runEnvironment = await runEnvironmentOf(projectOf({}, { tests: { timeout_seconds: 1 } }), 'a.js');
  const command = ({ root }, _files, report) => ({
    file: process.execPath,
    args: [
      '-e',
      `const file = process.cwd() + '/a.js', write = (text) => fs.appendFileSync(process.argv[1], text + '\\n'), send = (message) => write(JSON.stringify(message)); ${program}`,
      report,
    ],
    cwd: root,
    env: {},
  });
  const runner = processRunner({ name: 'a program', command });
  return runTests({ ...runEnvironment, signal, toolchain: { ...runEnvironment.toolchain, runner } }, [
    'a.js',
  ]);
}

const passing =
  "send({ type: 'result', file, name: 'a', suite: [], status: 'passed' }); send({ type: 'done', file });";

test('an empty or green report with a bad exit is never a pass', async () => {
  expect(await runWith('')).toMatchObject({ status: 'broken' });
  expect(
    await runWith(`${passing} send({ type: 'end' }); console.error('teardown failed'); process.exit(3);`),
  ).toEqual({
    status: 'broken',
    code: 'broken-runner',
    message: expect.stringMatching(/status 3.\nteardown failed\nRun the tests yourself/),
  });
});

test('passes over whatever in a report is no message', async () => {
  const noise = `write('{"type":"result"}\\n{"type\\n[]\\n\\0'); send({ type: 'result', file: '/b.js', name: 'b', suite: [], status: 'failed' });`;
  const { results } = await runWith(`${noise} ${passing} send({ type: 'end' });`);
  expect(results).toEqual([
    { kind: 'test', file: 'a.js', name: 'a', suite: [], outcome: { status: 'passed' } },
  ]);
});

test('a cancelled run rejects with the reason', async () => {
  const reason = new Error('a newer save');
  const controller = new AbortController();
  const pending = runWith('for (;;);', controller.signal);
  setTimeout(() => controller.abort(reason), 300);
  await expect(pending).rejects.toBe(reason);
});

test('keeps the frames of the project, and cleans the message', async () => {
  const files = [
    '/copy/node_modules/a/b.js',
    '/copy/src/a.js',
    '/copy/.venv/lib/python3.12/site-packages/a.py',
    '/copy2/a.js',
    'node:fs',
  ];
  const frames = files.map((file) => ({ file, line: 3 }));
  const runEnvironment = await runEnvironmentOf(projectOf(), 'a.js');
  expect(toFailure(error('\x1b[31mbad\x1b[0m\x07 /copy/src/a.js', { frames }), box, runEnvironment)).toEqual({
    kind: 'error',
    message: 'bad src/a.js',
    frames: [{ file: 'src/a.js', line: 3 }],
  });
  const anyText = fc.string({ unit: 'binary', maxLength: 9000, size: 'max' });
  const isClean = (text) =>
    /^[\P{Cc}\n\t]{0,4001}$/u.test(toFailure(error(text), box, runEnvironment).message);
  fc.assert(fc.property(anyText, isClean), { seed: 1, numRuns: 20 });
});

test('tells what the sandbox denied from what the code got wrong', async () => {
  const project = projectOf();
  project.variables.user.HOME = createFolder({ '.shoprc': '' });
  const runEnvironment = await runEnvironmentOf(project, 'a.js');
  const remedy = (message, more, place = runEnvironment) =>
    toFailure(error(message, more), box, place).environment;
  expect(remedy('fetch failed\nCaused by getaddrinfo EAI_AGAIN shop.test')).toContain('the network');
  expect(remedy('<urlopen error [Errno 101] Network is unreachable>')).toContain('the network');
  expect(remedy('connect ECONNREFUSED 127.0.0.1:5432')).toContain('a service on this machine');
  expect(remedy("[Errno 30] Read-only file system: '/usr/x'")).toContain('read-only');
  expect(remedy("ENOENT: no such file or directory, open '/home/sandbox/.shoprc'")).toContain('~/.shoprc');

  expect(remedy("ENOENT: no such file or directory, open '/home/sandbox/.absent'")).toBeUndefined();
  expect(remedy('connect ECONNREFUSED 127.0.0.1:41234')).toBeUndefined();
  expect(remedy("expected 'EROFS' to be 'ok'", { assertion: true })).toBeUndefined();
  expect(remedy('EROFS', {}, { ...runEnvironment, sandbox: { name: 'none' } })).toBeUndefined();
});

test.runIf(process.platform === 'linux')(
  'names the remedy when the sandbox really hides a service or refuses a write',
  async () => {
    const server = await listenBelowEphemeralPorts();
    const shown = createFolder();
    const project = projectOf({
      'a.test.mjs': `import { test } from 'node:test';
import { writeFileSync } from 'node:fs';
test('service', () => fetch('http://127.0.0.1:${server.address().port}'));
test('write', () => writeFileSync('${shown}/a', ''));`,
    });
    const runEnvironment = await runEnvironmentOf(project, 'a.test.mjs');
    const toolchain = {
      ...runEnvironment.toolchain,
      readable: [...runEnvironment.toolchain.readable, shown],
    };
    const { results } = await runTests({ ...runEnvironment, toolchain }, ['a.test.mjs']);
    expect(results.map(({ outcome }) => outcome.failure.environment)).toEqual([
      expect.stringContaining('a service on this machine'),
      expect.stringContaining('read-only'),
    ]);
  },
);

async function listenBelowEphemeralPorts(port = 23_000) {
  const server = createServer((_, response) => response.end()).listen(port, '127.0.0.1');
  const taken = await once(server, 'listening').then(
    () => false,
    () => true,
  );
  if (taken) return listenBelowEphemeralPorts(port + 1);
  onTestFinished(() => void server.close());
  return server;
}

test("tells a missing dependency from the project's own missing module", async () => {
  const project = projectOf({
    'package.json': '{"dependencies":{"@shop/pay":"1"}}',
    'tsconfig.json': '{"compilerOptions":{"baseUrl":"src","paths":{"@app/*":["*"]}}}',
    'src/models/a.ts': '',
    'renamed.py': '',
  });
  execFileSync('sh', ['-c', 'git init -q && git add renamed.py'], { cwd: project.root });
  rmSync(join(project.root, 'renamed.py'));
  const [node, python] = await Promise.all(['a.js', 'a.py'].map((file) => runEnvironmentOf(project, file)));
  const remedy = (message, runEnvironment) => toFailure(error(message), box, runEnvironment).environment;
  expect(remedy("Cannot find package '@shop/pay/card'", node)).toContain('`npm install`');
  for (const name of ['./tax', '@app/tax', '@/tax', '#tax', 'models/tax']) {
    expect(remedy(`Cannot find module '${name}'`, node)).toBeUndefined();
  }
  expect(remedy("No module named 'named'", python)).toContain('pip install');
  expect(remedy("No module named 'renamed'", python)).toBeUndefined();
});

test('takes a plea to install an optional package for the environment, and no other failed import', async () => {
  const python = await runEnvironmentOf(projectOf(), 'a.py');
  const remedy = (type, message) => toFailure(error(message, { type }), box, python).environment;
  expect(remedy('ImportError', 'Do `pip install shop[pdf]`\nto print bills.')).toMatch(
    /^An optional dependency is missing: Do `pip install shop\[pdf\]` to print bills\.\nInstall it with `.*pip install/,
  );
  expect(remedy('ModuleNotFoundError', 'Plots require matplotlib, which is not installed')).toBeDefined();
  expect(remedy('ImportError', "Missing optional dependency 'xlrd'.")).toBeDefined();
  expect(remedy('ImportError', "cannot import name 'install' from 'shop'")).toBeUndefined();
  expect(remedy('ModuleNotFoundError', "No module named 'shop.install'")).toBeUndefined();
  expect(remedy('ImportError', 'attempted relative import with no known parent package')).toBeUndefined();
  expect(remedy('ValueError', 'Run `pip install` first')).toBeUndefined();
});
