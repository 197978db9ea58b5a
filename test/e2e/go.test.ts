import { expect } from 'vitest';
import { createProject, eventsOf } from '../support/ghost.js';
import { fixture, testWith, warmBuilds } from '../support/polyglot.js';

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

test('coverage is measured in a module from before generics', async () => {
  const project = await createProject({ ...files, 'shop/go.mod': 'module example.com/shop\n\ngo 1.15\n' });
  const run = await project.run(['scan'], { env: warmBuilds, json: false });
  expect(run.stdout).toMatch(/partly tested +Discount/);
  expect(run.stdout).not.toContain('could not run');
});
