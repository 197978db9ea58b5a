import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ghostRoot } from '../../../src/project/shipped.js';
import { evaluateOnce, startWorker } from '../../../src/runners/worker/worker.js';
import { probedProject, summary } from '../../support/probed.js';

const withPackagesOf = (folder) => ({
  prepare: (root) => symlinkSync(join(ghostRoot, folder, 'node_modules'), join(root, 'node_modules')),
});

const prices = `export function gross(net) {
  if (net < 0) throw new PriceError('negative');
  return [{ net, tax: net * rate, currency: shopCurrency }];
}
export function spin() {
  while (rate > 0);
}
`;
const tax = 'export const rate = 0.25;\nexport class PriceError extends Error {}\n';

/** What a search, the gate's mutants and a comparison of versions ask of any worker. */
async function expectFullService({ run, mutants, branches }) {
  const [plain, refused, hung] = await run('gross(8)', 'gross(-1)', { expression: 'spin()', limitMs: 100 });
  expect(summary(plain)).toBe("gross(8) => [{ net: 8, tax: 2, currency: 'EUR' }]");
  expect(plain.branches.map((id) => branches[id].kind)).toEqual(['entry', 'false']);
  expect(refused).toMatchObject({
    outcome: { deliberate: true },
    observation: { expected: { error: 'PriceError' }, imports: [{ name: 'PriceError' }] },
  });
  expect(hung.outcome.status).toBe('timed-out');

  const { expected } = plain.observation;
  const mutant = mutants.find(({ original }) => original.includes('*')).id;
  const judged = await run(
    { expression: 'gross(8)', expected },
    { expression: 'gross(8)', expected, mutant },
  );
  expect(judged.map(({ meets }) => meets)).toEqual([true, false]);
}

test.each([
  ['2', '.cache/vitest-2', 'happy-dom'],
  ['3', '.cache/ui', 'jsdom'],
  ['4', '.cache/apps', 'happy-dom'],
])('vitest %s lends a worker its aliases, set-up files and DOM', async (_version, packages, environment) => {
  const project = await probedProject(
    {
      'src/prices.ts': `import { PriceError, rate } from '~tax';\n${prices}export const remember = () => localStorage.setItem('a', 'b');`,
      'src/tax.ts': tax,
      'setup.js': "globalThis.shopCurrency = 'EUR';",
      'package.json': '{ "type": "module", "scripts": { "test": "vitest run" } }',
      'vitest.config.js': `export default {
        resolve: { alias: { '~tax': import.meta.dirname + '/src/tax.ts' } },
        test: { environment: '${environment}', setupFiles: ['setup.js'], pool: 'threads' },
      };`,
    },
    withPackagesOf(packages),
  );
  await expectFullService(project);
  const results = await project.run('document.body.tagName', '(5 as number) + 1');
  expect(results.map(summary)).toEqual(["document.body.tagName => 'BODY'", '(5 as number) + 1 => 6']);
  // jsdom tells other windows by a timer, which is none of the project's.
  const [stored] = await project.run('remember()');
  expect([stored.outcome.status, stored.effect]).toEqual(['returned', undefined]);
});

test('jest lends a worker its module names and set-up files, in the realm of its test', async () => {
  const toCommonJs = (code, names) => `${code.replaceAll('export ', '')}module.exports = { ${names} };\n`;
  const project = await probedProject(
    {
      'prices.js': toCommonJs(`const { PriceError, rate } = require('~tax');\n${prices}`, 'gross, spin'),
      'tax.js': toCommonJs(tax, 'rate, PriceError'),
      'setup.js': "globalThis.shopCurrency = 'EUR';",
      'package.json': JSON.stringify({
        scripts: { test: 'jest' },
        jest: { moduleNameMapper: { '^~tax$': '<rootDir>/tax.js' }, setupFiles: ['./setup.js'] },
      }),
    },
    withPackagesOf('.cache/apps'),
  );
  await expectFullService(project);
  const [fault, stuck, after] = await project.run(
    'gross(1).none.length',
    { expression: '(() => { for (;;); })()', limitMs: 100 },
    'gross(0).length',
  );
  expect(fault.outcome).toMatchObject({ deliberate: false, failure: { type: 'TypeError' } });
  expect([stuck, after].map(summary)).toEqual(['timed-out', 'gross(0).length => 1']);
});

test.each([
  ['mocha', 'mocha --require ./setup.cjs'],
  ['node:test', 'node --require ./setup.cjs --test'],
])('a worker moves into %s when a call needs what its set-up defines', async (_runner, script) => {
  const { run, runEnvironment, placement } = await probedProject(
    {
      'label.js':
        'export const label = (price) => price + shopCurrency;\nexport const broken = () => missing;\n',
      'setup.cjs': "globalThis.shopCurrency = ' EUR';",
      'package.json': JSON.stringify({ type: 'module', scripts: { test: script } }),
    },
    withPackagesOf('.'),
  );
  // A name that is missing under the runner too is no reason to move.
  const [broken, isMoved] = await run('broken()', "'shopCurrency' in globalThis");
  expect(broken.outcome.failure.message).toBe('missing is not defined');
  expect(isMoved.outcome.shown).toBe('false');
  expect((await run('label(5)')).map(summary)).toEqual(["label(5) => '5 EUR'"]);

  // The worker for another version must not differ by where it runs.
  const asked = { imports: [], setup: [], expression: "'shopCurrency' in globalThis" };
  const [other] = await evaluateOnce(startWorker(runEnvironment, placement), [asked]);
  expect(other.outcome.shown).toBe('true');
});
