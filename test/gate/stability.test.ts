import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { runRounds } from '../../src/gate/stability.js';
import { writeTestFile } from '../../src/runners/try-out.js';
import { probedProject } from '../support/probed.js';
import { install } from '../support/runners.js';

const javascript = (modules) => {
  const take = (names, from) =>
    modules === 'esm' ? `import ${names} from '${from}';` : `const ${names} = require('${from}');`;
  return `${take('{ createWriteStream, existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync }', 'node:fs')}
${take('fs', 'node:fs')}
${take('{ rename }', 'node:fs/promises')}
${take('{ spawnSync }', 'node:child_process')}
${take('{ connect, createServer }', 'node:net')}
${take('{ tmpdir }', 'node:os')}
const folder = () => mkdtempSync(tmpdir() + '/own-');
function clear() { rmSync('absent', { recursive: true, force: true }); }
function spool(name) { const own = tmpdir() + '/' + name; mkdirSync(own, { recursive: true }); rmSync(own, { recursive: true }); }
function sweep() { rmSync(tmpdir() + '/exports', { recursive: true, force: true }); }
function twice() { const own = folder(); for (const force of [false, true]) rmSync(own, { recursive: true, force }); }
function move() { return rename('absent', 'b').catch(() => {}); }
function stream() { createWriteStream(process.cwd() + '/log').end(); }
function ensure() { if (!existsSync('cache')) mkdirSync('cache'); }
function later() { setTimeout(() => writeFileSync('late', ''), 60_000).unref(); }
function linked() { const link = folder() + '/link'; symlinkSync(process.cwd() + '/new', link); writeFileSync(link, ''); }
function start() { spawnSync('true'); }
function call(port) { return new Promise((done) => connect(port, '127.0.0.1').on('error', () => {}).on('close', done).end()); }
async function serve() {
  const server = createServer((socket) => socket.end());
  await new Promise((done) => server.listen(0, '127.0.0.1', done));
  await call(server.address().port);
  server.close();
}
function scratch() { const own = folder(); writeFileSync(own + '/a', ''); rmSync(own, { recursive: true }); writeFileSync('/dev/null', ''); }
function mocked() { const real = fs.unlinkSync; fs.unlinkSync = () => {}; fs.unlinkSync('a'); fs.unlinkSync = real; }
async function lazy() { ${modules === 'esm' ? "await import('./lazy.ts')" : "require('./lazy.js')"}; }
function day() { if (new Date(2020, 0, 1).toISOString() < '2020') throw new Error('east'); }
${modules === 'esm' ? 'export' : 'module.exports ='} { clear, spool, sweep, twice, move, stream, ensure, later, linked, start, call, serve, scratch, mocked, lazy, day };
`;
};

const python = `import asyncio, atexit, os, shutil, socket, sqlite3, subprocess, tempfile, threading
from unittest import mock

def clear(): shutil.rmtree("absent", ignore_errors=True)
def spool(name):
    os.makedirs(f"{tempfile.gettempdir()}/{name}", exist_ok=True)
    shutil.rmtree(f"{tempfile.gettempdir()}/{name}")
def sweep(): shutil.rmtree(tempfile.gettempdir() + "/exports", ignore_errors=True)
def twice():
    with tempfile.TemporaryDirectory() as own: os.rmdir(own)
def stream(): open(os.path.abspath("log"), "a").close()
def ensure(): os.path.exists("cache") or os.mkdir("cache")
def later(): threading.Timer(60, lambda: open("late", "w").close()).start()
def at_exit(): atexit.register(shutil.rmtree, "absent", True)
def store(): sqlite3.connect("a.db").close()
def linked():
    link = tempfile.mkdtemp() + "/link"
    os.symlink(os.path.abspath("new"), link)
    open(link, "w").close()
def start(): subprocess.run(["true"])
def call(port):
    with socket.socket() as client: client.connect_ex(("127.0.0.1", port))
def serve():
    with socket.create_server(("127.0.0.1", 0)) as server: socket.create_connection(server.getsockname()).close()
def scratch():
    with tempfile.TemporaryDirectory() as own, tempfile.TemporaryFile(), open(os.devnull, "w"):
        os.makedirs(own + "/a/b")
        sqlite3.connect(":memory:").close()
        asyncio.run(asyncio.sleep(0))
def mocked():
    with mock.patch("os.remove"): os.remove("a")
`;

const outside = (what) => `it ${what}, outside the temporary folder`;
const manifest = (fields) => ({ 'package.json': JSON.stringify(fields) });
const lazy = { 'lazy.js': 'exports.a = 1;', 'lazy.ts': 'export const a: number = 1;' };
const projects = {
  vitest: {
    'a.js': javascript('esm'),
    'vitest.config.js': "export default { test: { pool: 'threads' } };",
    ...manifest({ type: 'module', scripts: { test: 'vitest' } }),
    ...lazy,
  },
  jest: {
    'a.js': javascript('commonjs'),
    ...manifest({ scripts: { test: 'jest' }, jest: { cacheDirectory: '.jest' } }),
    ...lazy,
  },
  'node:test': {
    'a.js': javascript('commonjs'),
    ...manifest({ scripts: { test: 'node --import tsx --test' } }),
    ...lazy,
  },
  pytest: { 'a.py': python },
  unittest: { 'a.py': python },
};

/** The project, and the refusal that each statement deserves. */
async function open(framework) {
  const server = createServer((socket) => socket.end()).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const { port } = server.address();
  const project = await probedProject(projects[framework], {
    config: { tests: { framework } },
    prepare: (root) => ['jest', 'vitest'].includes(framework) && install(root, framework),
  });
  const isPython = project.language.id === 'python';
  const wait = isPython ? '' : 'await ';
  const expected = {
    'clear()': outside('deletes absent'),
    'sweep()': 'it deletes $TMPDIR/exports, which other programs share',
    'spool("spool")': 'it deletes $TMPDIR/spool, which other programs share',
    'spool("job-3f9a01bc")': undefined,
    'twice()': undefined,
    'stream()': outside('writes log'),
    'ensure()': outside('creates cache'),
    'linked()': expect.stringMatching(/^it writes .*link, outside/),
    'start()': 'it starts a process (true)',
    [`${wait}call(${port})`]: `it connects to 127.0.0.1:${port}`,
    [`${wait}serve()`]: undefined,
    'scratch()': undefined,
    'mocked()': undefined,
    ...(isPython
      ? { 'store()': outside('writes a.db') }
      : { 'await move()': outside('renames absent'), 'await lazy()': undefined }),
  };
  return { ...project, isPython, expected };
}

test.each(Object.keys(projects))('refuses the tests that would reach outside, in %s', async (framework) => {
  const { language, placement, runEnvironment, imports, isPython, expected } = await open(framework);
  const syntax = await language.testSyntax();
  const context = { language, syntax, placement, runEnvironment: { ...runEnvironment, layer: undefined } };
  const wanted = {
    ...expected,
    'later()': outside('writes late'),
    ...(isPython
      ? { 'at_exit()': outside('deletes absent') }
      : { 'day()': expect.stringContaining('time zone') }),
  };
  const testOf = (statement, at) => {
    const found = { imports, setup: [statement], expression: '1', expected: { kind: 'equals', value: '1' } };
    return syntax.fromCase(`case ${at}`, found, placement.dialect);
  };
  const tests = Object.keys(wanted).map(testOf);
  if (framework === 'pytest') {
    const support = ['@pytest.fixture\ndef cleared():\n    clear()'];
    const code = 'def test_fixture(cleared):\n    assert True';
    const needs = [...imports, { module: 'pytest', local: 'pytest' }];
    tests.push({ name: 'test_fixture', code, support, imports: needs });
    wanted.fixture = outside('deletes absent');
  }
  const files = new Map([[placement.testFile, writeTestFile(context, ['ensure()', 'stream()'].map(testOf))]]);

  const { refusals, beside } = await runRounds(context, tests, files);

  expect(placement.dialect.framework).toBe(framework);
  expect(Object.fromEntries(Object.keys(wanted).map((name, at) => [name, refusals[at]]))).toEqual(wanted);
  expect(beside.map(({ outcome }) => outcome.status)).toEqual(['passed', 'passed']);
});

test.each(['vitest', 'pytest'])('the worker tells of the same effects, in %s', async (framework) => {
  const { run, expected } = await open(framework);
  const results = await run(...Object.keys(expected));
  expect(results.map(({ outcome, effect }) => [outcome.status, effect])).toEqual(
    Object.values(expected).map((effect) => ['returned', effect]),
  );
});

test('refuses a plain call that holds only under the first hash seed, or only after another', async () => {
  const { language, placement, runEnvironment, imports } = await probedProject({
    'a.py': `import os
seen = []
def seed(): return int(os.environ["PYTHONHASHSEED"])
def see(): return seen.append(1) or 1
def has_seen(): return len(seen[:1])
`,
  });
  const syntax = await language.testSyntax();
  const context = { language, syntax, placement, runEnvironment: { ...runEnvironment, layer: undefined } };
  const expected = { kind: 'equals', value: '1' };
  const testOf = (name) =>
    syntax.fromCase(name, { imports, setup: [], expression: `${name}()`, expected }, placement.dialect);
  for (const name of ['seed', 'has_seen']) {
    const { refusals } = await runRounds(context, ['see', name].map(testOf), new Map());
    expect(refusals).toEqual([undefined, expect.stringContaining('every time')]);
  }
});
