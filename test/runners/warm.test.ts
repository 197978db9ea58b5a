import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runTests } from '../../src/runners/run-tests.js';
import { workerProgram } from '../../src/runners/warm/programs.js';
import { startWorker } from '../../src/runners/worker/worker.js';
import { projectOf, writeFiles } from '../support/folder.js';
import { install, outcomesOf } from '../support/runners.js';
import { keepWarm } from '../support/warm.js';
import { runnerProjects } from './runner-projects.js';

/** `look` gives the parts that the project is made of, and each test file fails with what it gave. */
function javascript(modules, manifest, packages = [], framework = 'vitest') {
  const isEsm = modules === 'esm';
  const load = (names, from) =>
    isEsm ? `import { ${names} } from '${from}';` : `const { ${names} } = require('${from}');`;
  const offer = (name, value) => (isEsm ? `export const ${name} = ${value};` : `exports.${name} = ${value};`);
  return {
    packages,
    source: 'shop.js',
    part: 'parts/rate.js',
    installed: 'node_modules/tariff/lib/index.js',
    testFile: 'shop.test.js',
    placement: { module: './shop.js', dialect: { framework: 'vitest', modules, extension: '.js' } },
    mess: `${load('writeFileSync', 'node:fs')} writeFileSync('data.txt', 'mess'); ${offer('rate', "'r1'")}`,
    files: {
      'package.json': JSON.stringify({ ...manifest, ...(isEsm && { type: 'module' }) }),
      'node_modules/tariff/package.json': '{"main":"lib/index.js"}',
      'node_modules/tariff/lib/index.js': "exports.tariff = 't1';",
      'parts/rate.js': offer('rate', "'r1'"),
      'shop.js': `${load('existsSync, readFileSync', 'node:fs')} ${load('tariff', 'tariff')} ${load('rate', './parts/rate.js')}
        const read = (path) => (existsSync(path) ? readFileSync(path, 'utf8') : '');
        let calls = 0;
        ${offer('look', "() => ['s1', rate, tariff, read('data.txt'), read('.env') + ++calls].join(' ')")}`,
      'shop.test.js': `${isEsm ? load('test', framework) : ''} ${load('look', './shop.js')} test('looks', () => { throw new Error(look()); });`,
    },
  };
}

function python(framework) {
  const head = 'import unittest\nfrom shop import look\nclass Shop(unittest.TestCase):\n';
  return {
    config: { framework },
    source: 'shop.py',
    part: 'parts/rate.py',
    testFile: 'test_shop.py',
    placement: { module: 'shop', dialect: { framework, extension: '.py' } },
    mess: "open('data.txt', 'w').write('mess')\nrate = 'r1'\n",
    files: {
      'parts/rate.py': "rate = 'r1'\n",
      'shop.py': `import os\nfrom parts.rate import rate\nfrom tariff import tariff\ncalls = []
def read(path): return open(path).read() if os.path.exists(path) else ''
def look():\n    calls.append(1)\n    return ' '.join(['s1', rate, tariff, read('data.txt'), read('.env') + str(len(calls))])\n`,
      'test_shop.py': `${head}    def test_looks(self): raise ValueError(look())\n`,
    },
  };
}

const subjects = [
  ['vitest', 'runner', javascript('esm', { scripts: { test: 'vitest' } }, ['vitest'])],
  ["Ghost's own vitest", 'runner', javascript('esm', {})],
  ['jest', 'runner', javascript('commonjs', { scripts: { test: 'jest' } }, ['jest'])],
  ['pytest', 'runner', python('pytest')],
  ['unittest', 'runner', python('unittest')],
  ['the worker for ES modules', 'worker', javascript('esm', {})],
  ['the worker for CommonJS', 'worker', javascript('commonjs', {})],
  ['the worker for Python', 'worker', python('unittest')],
  ['mocha', 'runner', javascript('commonjs', { scripts: { test: 'mocha --ui tdd *.test.js' } }, ['mocha'])],
  ['node:test', 'runner', javascript('esm', { scripts: { test: 'node --test' } }, [], 'node:test')],
];

/** An environment of the project's own, with `tariff` installed and the tests' pytest in reach. */
function createEnvironment(root) {
  execFileSync('python3', ['-m', 'venv', '--without-pip', join(root, '.venv')]);
  const packagesIn = (folder) => join('lib', readdirSync(join(folder, 'lib'))[0], 'site-packages');
  const own = join('.venv', packagesIn(join(root, '.venv')));
  writeFiles(root, {
    [`${own}/pytest.pth`]: join(process.env.VIRTUAL_ENV, packagesIn(process.env.VIRTUAL_ENV)),
    [`${own}/tariff/__init__.py`]: 'from .lib import tariff\n',
    [`${own}/tariff/lib/__init__.py`]: "tariff = 't1'\n",
  });
  return `${own}/tariff/lib/__init__.py`;
}

async function open(role, subject, more = {}) {
  const { testFile, packages = [] } = subject;
  const project = projectOf({ ...subject.files, 'data.txt': 'd1', ...more }, { tests: subject.config });
  const { root } = project;
  if (packages.length > 0) install(root, ...packages);
  const installed = subject.installed ?? createEnvironment(root);
  const placement = { ...subject.placement, testFile };
  const asWorker = async (toolchain) => workerProgram(toolchain, placement);
  const warm = await keepWarm(project, testFile, role === 'worker' ? asWorker : undefined);

  async function look(layer = {}) {
    const runEnvironment = { ...warm.runEnvironment, layer: new Map(Object.entries(layer)) };
    if (role === 'runner')
      return (await runTests(runEnvironment, [testFile])).results[0].outcome.failure.message;
    const worker = startWorker(runEnvironment, placement);
    const imports = [{ module: placement.module, name: 'look', local: 'look' }];
    const [{ outcome }] = await worker.evaluate([{ imports, setup: [], expression: 'look()' }]);
    await worker.close();
    return outcome.shown?.slice(1, -1) ?? outcome;
  }

  /** Keeps the size and the modification time, as two saves within one second can. */
  function edit(path, from, to, { renames = false } = {}) {
    const [file, { atime, mtime }] = [join(root, path), statSync(join(root, path))];
    const text = readFileSync(file, 'utf8').replace(from, to);
    writeFileSync(renames ? `${file}.new` : file, text);
    if (renames) renameSync(`${file}.new`, file);
    if (path !== installed) utimesSync(file, atime, mtime);
  }

  return { ...warm, root, installed, look, edit };
}

test('a warm runner that is replaced during a job finishes it, and then ends', async () => {
  const slow = `import { test } from 'vitest';
    test('looks', () => new Promise((_, fail) => setTimeout(() => fail(new Error('late')), 600)));`;
  const { look, starts, runEnvironment } = await open('runner', subjects[0][2], { 'shop.test.js': slow });
  const { warmRunners } = runEnvironment;
  const lend = warmRunners.lend.bind(warmRunners);
  const exits = [];
  warmRunners.lend = async (...given) => {
    const lease = await lend(...given);
    exits.push(lease.channel.running.exit);
    warmRunners.keep([]);
    return lease;
  };
  expect([await look(), starts.cold]).toEqual(['late', 0]);
  expect(await exits[0]).toMatchObject({ status: 'stopped' });
});

describe.each(subjects)('%s, kept warm', (_, role, subject) => {
  test('follows every edit in one process, and forgets each job and its layer', async () => {
    const { look, edit, starts } = await open(role, subject);
    expect(await look()).toBe('s1 r1 t1 d1 1');
    edit(subject.source, 's1', 's2');
    expect(await look()).toBe('s2 r1 t1 d1 1');
    edit(subject.part, 'r1', 'r2');
    expect(await look()).toBe('s2 r2 t1 d1 1');
    edit(subject.part, 'r2', 'r3', { renames: true });
    edit('data.txt', 'd1', 'd2', { renames: true });
    expect(await look()).toBe('s2 r3 t1 d2 1');
    expect(await look({ [subject.source]: subject.files[subject.source].replace('s1', 's0') })).toBe(
      's0 r3 t1 d2 1',
    );
    edit(subject.part, 'r3', 'r4');
    expect(await look()).toBe('s2 r4 t1 d2 1');
    expect(starts).toEqual({ warm: 1, cold: 0, spent: [] });
  });

  test("meets neither an old package, nor an earlier job's writes, nor a new secret", async () => {
    const { root, installed, look, edit, ready } = await open(role, subject);
    await look();
    edit(installed, 't1', 't22', { renames: true });
    expect(await look()).toBe('s1 r1 t22 d1 1');
    await ready();
    expect(await look({ [subject.part]: subject.mess })).toBe('s1 r1 t22 mess 1');
    await ready();
    expect(await look()).toBe('s1 r1 t22 d1 1');
    writeFiles(root, { '.env': 'KEY=secret' });
    rmSync(join(root, 'data.txt'));
    expect(await look()).toMatch(/^s1 r1 t22 {2}KEY=(?!secret)\w{6}(\n|\\n)1$/);
  });
});

test('a warm vitest gives way when a file that its configuration imports has changed', async () => {
  const { look, edit } = await open('runner', subjects[0][2], {
    'vitest.config.js': "import { env } from './shared.js'; export default { test: { env } };",
    'shared.js': "export const env = { MOOD: 'calm' };",
    'shop.js': 'export const look = () => process.env.MOOD;',
  });
  expect(await look()).toBe('calm');
  edit('shared.js', 'calm', 'keen');
  expect(await look()).toBe('keen');
});

test('a warm jest gives way when a file that its ES configuration imports has changed', async () => {
  const { look, edit, starts } = await open('runner', subjects[2][2], {
    'jest.config.mjs': "import { globals } from './shared.mjs'; export default { globals };",
    'shared.mjs': "export const globals = { MOOD: 'calm' };",
    'shop.js': 'exports.look = () => MOOD;',
  });
  expect([await look(), await look(), starts.cold]).toEqual(['calm', 'calm', 0]);
  edit('shared.mjs', 'calm', 'keen');
  expect(await look()).toBe('keen');
});

test('a warm jest runs a single test, and then the whole file again', async () => {
  const file = 'a.test.js';
  const project = projectOf({
    'package.json': '{ "scripts": { "test": "jest" } }',
    [file]: "test('one', () => {});\ntest('One', () => {});",
  });
  install(project.root, 'jest');
  const { runEnvironment, ready, starts } = await keepWarm(project, file);
  const run = async (only) => {
    await ready();
    return outcomesOf(await runEnvironment.toolchain.runner.run({ files: [file], only }, runEnvironment));
  };
  expect(await run([{ file, suite: [], name: 'one' }])).toEqual({ one: 'passed' });
  expect([await run(undefined), starts.cold]).toEqual([{ one: 'passed', One: 'passed' }, 0]);
});

test.each([
  ['mocha', 'mocha *.test.js', ''],
  ['node:test', 'node --test', "const { it } = require('node:test');"],
])('a warm %s runs single tests, and records what a cold one does', async (framework, script, header) => {
  const file = 'shop.test.js';
  const project = projectOf({
    'package.json': JSON.stringify({ scripts: { test: script } }),
    'shop.js': 'function net() {}\nfunction tax() {}\nmodule.exports = { net, tax };',
    [file]: `${header} const { net, tax } = require('./shop.js');\nit('nets', () => net());\nit('taxes', () => tax());`,
  });
  if (framework === 'mocha') install(project.root, 'mocha');
  const { runEnvironment, starts } = await keepWarm(project, file);
  const only = [{ file, suite: [], name: 'taxes' }];
  const run = (job, environment = runEnvironment) =>
    runEnvironment.toolchain.runner.run({ files: [file], ...job }, environment);
  const listCalled = ({ recordings }) =>
    recordings.get(file).stretches.map(({ scopes, functions }) => ({ scopes, called: functions['shop.js'] }));

  // The second of each is run by the process that was started ahead for it.
  for (const _ of [1, 2]) expect(outcomesOf(await run({ only }))).toEqual({ taxes: 'passed' });
  const plain = await run({});
  expect([outcomesOf(plain), plain.recordings.size]).toEqual([{ nets: 'passed', taxes: 'passed' }, 0]);
  const recorded = listCalled(await run({ record: true }));
  expect(recorded).toContainEqual({ scopes: [['taxes']], called: ['tax'] });
  expect(starts).toEqual({ warm: 1, cold: 0, spent: [] });
  const cold = await run({ record: true }, { ...runEnvironment, warmRunners: undefined });
  expect(recorded).toEqual(listCalled(cold));
});

test.each([
  [
    'a module that the script requires',
    'node --require ./mood.cjs --test',
    'mood.cjs',
    "process.env.MOOD = 'calm';",
  ],
  ['an env file', 'node --env-file=mood.txt --test', 'mood.txt', 'MOOD=calm'],
])('a warm node:test reads %s anew', async (_, script, path, text) => {
  const subject = javascript('esm', { scripts: { test: script } }, [], 'node:test');
  const { look, edit, ready } = await open('runner', subject, {
    [path]: text,
    'shop.js': 'export const look = () => process.env.MOOD;',
  });
  expect([await look(), await look()]).toEqual(['calm', 'calm']);
  await ready();
  edit(path, 'calm', 'keen');
  expect(await look()).toBe('keen');
});

test.each(subjects.slice(-2))(
  'a warm %s runs a job in the Node that it started ahead',
  async (_, role, subject) => {
    // A spare takes this flag out of `execArgv`.
    const isSpare =
      "process.report.getReport().header.commandLine.some((word) => word.endsWith('wait-for-job.cjs'))";
    const { look } = await open(role, subject, {
      'shop.js': subject.files['shop.js'].replace("'s1'", isSpare),
    });
    await look();
    expect(await look()).toBe('true r1 t1 d1 1');
  },
);

test('a warm vitest sees a new file that a pattern matches, and data in a folder named coverage', async () => {
  const { root, look, edit } = await open('runner', subjects[0][2], {
    'pages/a.md': '',
    'src/coverage/plan.txt': 'basic',
    'shop.js': `import { readFileSync } from 'node:fs';
      export const look = () => Object.keys(import.meta.glob('./pages/*.md')).length + readFileSync('src/coverage/plan.txt', 'utf8');`,
  });
  expect(await look()).toBe('1basic');
  edit('src/coverage/plan.txt', 'basic', 'large', { renames: true });
  expect(await look()).toBe('1large');
  writeFiles(root, { 'pages/b.md': '' });
  expect(await look()).toBe('2large');
});

test.each([
  ['mjs', 'export const plugins = [];'],
  ['cjs', 'exports.plugins = [];'],
])('a warm worker forgets what the project registered with a package in .%s', async (extension, code) => {
  const { look, starts } = await open('worker', subjects[5][2], {
    'node_modules/host/package.json': `{"main":"index.${extension}"}`,
    [`node_modules/host/index.${extension}`]: code,
    'shop.js':
      "import { plugins } from 'host'; plugins.push('shop'); export const look = () => plugins.join();",
  });
  expect([await look(), await look(), starts.cold]).toEqual(['shop', 'shop', 0]);
});

test("a warm vitest never keeps a global setup's old code", async () => {
  const { look, edit, ready } = await open('runner', subjects[0][2], {
    'vitest.config.js': "export default { test: { globalSetup: 'start.js' } };",
    'start.js': "import { rate } from './parts/rate.js'; export default () => { process.env.RATE = rate; };",
    'shop.js': 'export const look = () => process.env.RATE;',
  });
  expect(await look()).toBe('r1');
  await ready();
  edit('parts/rate.js', 'r1', 'r2');
  expect(await look()).toBe('r2');
});

test.each(runnerProjects)(
  'a warm $framework reports passes, failures, hangs and deaths as a cold one does',
  async ({ framework, files, path }) => {
    const project = projectOf(files, { tests: { framework } });
    if (/vitest|jest/.test(framework)) install(project.root, framework);
    const { runEnvironment, ready, starts } = await keepWarm(project, path('mixed'));
    const run = async (...names) => {
      await ready();
      return outcomesOf(await runTests(runEnvironment, names.map(path)));
    };
    expect(await run('mixed', 'unparsed', 'empty')).toEqual({
      test_passes: 'passed',
      test_differs: 'assertion',
      test_throws: 'error',
      test_skipped: 'skipped',
      [path('unparsed')]: 'error',
      ...(framework === 'jest' && { [path('empty')]: 'error' }),
    });
    // Only for this run, since a busy machine can stall any other for as long.
    const { tests } = project.config;
    project.config.tests = { ...tests, timeout_seconds: 2 };
    expect(await run('hangs')).toMatchObject({ test_hangs: 'timeout' });
    project.config.tests = tests;
    expect(starts.cold).toBe(0);
    expect(await run('dies')).toEqual({ test_dies: 'crash' });
    expect(starts.cold).toBe(1);
  },
);
