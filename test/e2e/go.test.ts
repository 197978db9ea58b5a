import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { createFolder } from '../support/folder.js';
import { createProject, eventsOf } from '../support/ghost.js';
import { startModelServer } from '../support/model-server.js';
import { fixture, runOwn, settingsFor, testWith, warmBuilds } from '../support/polyglot.js';

const test = testWith('go');
const files = fixture('go');
const check = async (more, ...paths) =>
  (await createProject({ ...files, ...more })).run(['check', ...paths], { env: warmBuilds });

test('a test that does not compile, and one that panics, cost no other', async () => {
  const run = await check(
    {
      'shop/pricing_test.go': `package shop

import (
	"strings"
	"testing"
)

func hundred() int { return 100 }

func TestRefused(t *testing.T) { Discount(strings.ToUpper("a"), 1) }

func TestPanics(t *testing.T) {
	var cart *Cart
	cart.Total(1)
}

func TestPasses(t *testing.T) {
	t.Parallel()
	t.Run("inner", func(t *testing.T) {})
}
`,
      'shop/helped_test.go':
        'package shop\n\nimport "testing"\n\nfunc TestHelped(t *testing.T) { Discount(hundred(), 1) }\n',
    },
    'shop/pricing.go',
  );
  expect(eventsOf(run, 'checked'), run.stdout).toMatchObject([{ passed: 3, failed: 2 }]);
  expect(eventsOf(run, 'finding').toSorted((a, b) => a.file.localeCompare(b.file))).toMatchObject([
    { verdict: 'bug', file: 'shop/cart.go', symbol: 'Cart.Total' },
    { verdict: 'test-mistake', file: 'shop/pricing_test.go', line: 10 },
  ]);
});

test('source that does not compile is no finding', async () => {
  const project = await createProject(files);
  const ghost = await project.watch({ env: warmBuilds });
  await project.save('shop/pricing.go', files['shop/pricing.go'].replace('return 0', 'return free'));
  expect((await ghost.next('skipped')).reason).toMatch(/compile: shop\/pricing.go:6: undefined: free/);
  await ghost.next('idle');
  expect([...eventsOf(ghost, 'finding'), ...eventsOf(ghost, 'error')]).toEqual([]);
  const run = await project.run(['check'], { env: warmBuilds });
  expect([run.code, eventsOf(run, 'error')[0].code]).toEqual([2, 'does-not-compile']);
});

test('a module that is not there is the environment’s fault', async () => {
  const run = await check({ 'shop/tax.go': 'package shop\n\nimport _ "example.invalid/tax"\n' });
  expect(run.code, run.stdout).toBe(2);
  expect(eventsOf(run, 'finding')).toMatchObject([{ verdict: 'environment' }]);
  expect(run.stdout).toContain('go mod tidy');
});

test('a save in one module of a workspace runs the tests of another', async () => {
  const uses =
    'package web\n\nimport (\n\t"testing"\n\n\t"example.com/shop"\n)\n\nfunc TestFree(t *testing.T) { shop.Discount(1, 101) }\n';
  const run = await check({ 'web/routes.go': 'package web\n', 'web/free_test.go': uses }, 'shop/pricing.go');
  expect(eventsOf(run, 'checked'), run.stdout).toMatchObject([{ passed: 2, failed: 0 }]);
});

test('coverage is measured in a module from before generics, and a file with no last line break', async () => {
  const project = await createProject({
    ...files,
    'shop/go.mod': 'module example.com/shop\n\ngo 1.15\n',
    'shop/pricing.go': files['shop/pricing.go'].trimEnd(),
  });
  const run = await project.run(['scan'], { env: warmBuilds, json: false });
  expect(run.stdout).toMatch(/1\/3 +partial +Discount/);
  expect(run.stdout).not.toContain('could not run');
});

test('a model’s tests are fitted to the package, and one is kept for the mutant that only it kills', async () => {
  const limit = (name, value, want, format = '%d') =>
    `func Test${name}(t *testing.T) {\n\tif got := shop.Limit(fake{}, ${value}); got != ${want} {\n\t\tt.Errorf("${format}", got)\n\t}\n}`;
  const tests = [
    limit('Total', 1, 1),
    limit('Again', 2, 2),
    limit('Edge', 9, 9),
    limit('Vetted', 300, 0, '%s'),
  ];
  const reply = `package shop_test\nimport "github.com/you/shop"\ntype fake struct{}\nfunc (fake) Most() int { return 9 }\n${tests.join('\n')}`;
  const server = await startModelServer(({ system }) => (/write unit tests/.test(system) ? reply : 'No.'));
  const project = await createProject({
    ...files,
    // No compiler takes the mutant 256 for a byte.
    'shop/limit.go': `package shop

type Rule interface{ Most() int }

func Limit(rule Rule, n int) int {
	if byte(n) == 255 {
		return -1
	}
	if n > rule.Most() {
		return 0
	}
	return n
}
`,
    'ghost.toml': settingsFor(server),
  });
  const run = await project.run(['generate', 'shop/limit.go'], { env: warmBuilds });
  expect(eventsOf(run, 'tests'), run.stdout).toMatchObject([{ kept: 2 }]);
  const written = project.read('shop/limit_ghost_test.go');
  // The person's file has a TestTotal.
  expect(written.match(/^func Test\w+/gm)).toEqual(['func TestTotal_2', 'func TestEdge']);
  expect(written).not.toContain('shop.Limit');
});

test('no test is written that would delete the user’s files through the code', async () => {
  const reply = 'func TestWipe(t *testing.T) {\n\tif !Wipe() {\n\t\tt.Fail()\n\t}\n}';
  const project = await createProject({
    ...files,
    'shop/wipe.go':
      'package shop\n\nimport "os"\n\nfunc Wipe() bool { return os.RemoveAll("ledger") == nil }\n',
    'ghost.toml': settingsFor(await startModelServer(() => reply)),
  });
  const run = await project.run(['generate', 'shop/wipe.go'], { env: warmBuilds });
  expect(eventsOf(run, 'tests'), run.stdout).toMatchObject([{ kept: 0, dropped: 1 }]);
});

test('a broken toolchain is named, with the remedy', async () => {
  const bin = createFolder({ go: '#!/bin/sh\necho "no such version" >&2\nexit 1\n' });
  chmodSync(join(bin, 'go'), 0o755);
  const run = await (await createProject(files)).run(['check'], {
    env: { PATH: `${bin}:${process.env.PATH}` },
  });
  expect(run.code).toBe(2);
  expect(eventsOf(run, 'error')).toMatchObject([
    { code: 'environment', message: expect.stringMatching(/no such version\nRepair/) },
  ]);
});

test('without a module, `context` still describes the code, and other languages are not held up', async () => {
  const project = await createProject({
    'tools/pricing.go': files['shop/pricing.go'],
    'rates.py': 'RATE = 1\n',
  });
  const context = await project.run(['context', 'tools/pricing.go']);
  expect([context.code, context.stdout]).toEqual([0, expect.stringContaining('More than 100 makes it free')]);
  expect([(await project.run(['generate'])).code, (await project.run(['doctor'])).code]).toEqual([0, 0]);
});

const tenth = (name, call, format = '%d') =>
  `func Test${name}(t *testing.T) {\n\tif got := ${call}; got != 0 {\n\t\tt.Errorf("${format}", got)\n\t}\n}`;

test('tests that go into a person’s file are vetted, and follow its package', async () => {
  const reply = [tenth('Vetted', 'shop.Discount(1, 101)', '%s'), tenth('Free', 'shop.Discount(2, 101)')].join(
    '\n',
  );
  const theirs = 'package shop_test\n\nimport "testing"\n\nfunc TestFree(t *testing.T) {}\n';
  const project = await createProject({
    ...files,
    'shop/outer_test.go': theirs,
    'ghost.toml': settingsFor(
      await startModelServer(({ system }) => (/write unit/.test(system) ? reply : 'No.')),
    ),
  });
  const run = await project.run(['generate', 'shop/pricing.go', '--into', 'shop/outer_test.go'], {
    env: warmBuilds,
  });
  expect(project.read('shop/outer_test.go').match(/^func \w+/gm), run.stdout).toEqual([
    'func TestFree',
    'func TestFree_2',
  ]);
  expect(runOwn(project.root, ['go', 'test', './shop']).status).toBe(0);
});

test('Ghost’s tests outlast a redo that gives nothing, follow a moved file with no model, and give way to a person’s name', async () => {
  let reply = tenth('Free', 'Discount(2, 101)');
  const server = await startModelServer(() => reply);
  const project = await createProject({ ...files, 'ghost.toml': settingsFor(server) });
  await project.run(['generate', 'shop/pricing.go'], { env: warmBuilds });
  reply = 'Sorry.';
  await project.run(['generate', 'shop/pricing.go', '--force'], { env: warmBuilds });
  await project.remove('ghost.toml');
  await project.remove('shop/pricing.go');
  await project.save('shop/prices.go', files['shop/pricing.go']);
  await project.run(['generate', 'shop'], { env: warmBuilds });
  expect([project.exists('shop/pricing_ghost_test.go'), project.read('shop/prices_ghost_test.go')]).toEqual([
    false,
    expect.stringContaining('func TestFree('),
  ]);

  const ghost = await project.watch({ env: warmBuilds });
  await project.save('shop/cart_test.go', `${files['shop/cart_test.go']}\nfunc TestFree(t *testing.T) {}\n`);
  await ghost.next('idle');
  expect(eventsOf(ghost, 'finding')).toEqual([]);
  expect(project.read('shop/prices_ghost_test.go')).toMatch(/ghost: Discount, inferred.*\nfunc TestFree_2\(/);
});
