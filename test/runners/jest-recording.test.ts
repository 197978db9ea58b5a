import { expect, test } from 'vitest';
import { runTests } from '../../src/runners/run-tests.js';
import { projectOf } from '../support/folder.js';
import { install, outcomesOf, runEnvironmentOf } from '../support/runners.js';

/** It writes into each module which files were compiled by the time that the module runs, and refuses `broken.js`. */
const transformer = `const { appendFileSync } = require('node:fs');
const log = require('node:os').tmpdir() + '/compiled';
exports.process = (code, path) => {
  if (path.endsWith('broken.js')) throw new Error('It does not compile.');
  appendFileSync(log, require('node:path').basename(path) + ' ');
  return { code: code.replace('COMPILED', 'require("node:fs").readFileSync(' + JSON.stringify(log) + ', "utf8")') };
};
`;

async function record(files) {
  const jest = { transform: { '\\.js$': './transformer.cjs' }, setupFiles: ['./setup.js'] };
  const project = projectOf({
    'package.json': JSON.stringify({ scripts: { test: 'jest' }, jest }),
    'transformer.cjs': transformer,
    'setup.js': 'function boot() { globalThis.compiled = COMPILED; }\nboot();\n',
    ...files,
  });
  install(project.root, 'jest');
  return runTests(await runEnvironmentOf(project, 'cart.test.js'), ['cart.test.js'], { record: true });
}

test('what a test file imports is compiled before any of it runs, except for mocked and lazy modules', async () => {
  const run = await record({
    'cart.js':
      "const tax = require('./tax');\nexports.due = function due() {\n  return require('./lazy');\n};\n",
    'tax.js': "require('./mail');\n",
    'mail.js': '',
    'lazy.js': 'exports.late = true;\n',
    'cart.test.js': `jest.mock('./mail', () => ({}));
const { due } = require('./cart');
test('compiled', () => expect(compiled).toBe('setup.js cart.test.js cart.js tax.js '));
test('due', () => void due());
`,
  });
  expect(outcomesOf(run)).toEqual({ compiled: 'passed', due: 'passed' });
  const { modules, reads, stretches } = run.recordings.get('cart.test.js');
  expect(modules).toMatchObject({ 'cart.js': ['due'], 'tax.js': [], 'lazy.js': [] });
  expect(reads).toContain('transformer.cjs');
  expect(stretches[0].functions['setup.js']).toEqual(['boot']);
});

test('a module that does not compile still fails the file that imports it', async () => {
  const run = await record({
    'broken.js': '',
    'cart.test.js': "require('./broken');\ntest('it', () => {});\n",
  });
  expect(run.results).toMatchObject([
    {
      kind: 'file-failed',
      outcome: { failure: { message: expect.stringContaining('It does not compile.') } },
    },
  ]);
});
