import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createGenerated, createProject } from '../support/ghost.js';

const cart = `/**
 * Takes a percentage off a total.
 * @example applyDiscount(200, 10) // => 180
 */
export function applyDiscount(total: number, percent: number): number {
  return total - (total * percent) / 100;
}
`;

const rates = `def shipping_cost(total: int, express: bool) -> int:
    if express:
        return 12
    return 0 if total >= 50 else 5
`;

const ofType = (events, type) => events.filter((event) => event.type === type);

test('alerts instead of healing when the code contradicts its example, and closes the finding after the fix', async () => {
  const project = await createProject({ 'package.json': '{"type":"module"}' });
  const ghost = await project.watch();
  await project.save('src/cart.ts', cart);
  const { testFile } = await ghost.next('tests');
  await ghost.next('idle');
  const tests = project.read(testFile);
  expect(tests).toContain('ghost: applyDiscount, stated');

  await project.save('src/cart.ts', cart.replace('(total * percent) / 100', 'percent'));
  const finding = await ghost.next('finding');
  expect(finding).toMatchObject({
    verdict: 'bug',
    file: 'src/cart.ts',
    symbol: 'applyDiscount',
    line: 6,
    summary: 'applyDiscount(200, 10) returned 190, but its example says 180',
    detail: 'It returned 180 before this change.',
  });
  await ghost.next('idle');
  expect(project.read(testFile)).toBe(tests);

  await project.save('src/cart.ts', cart);
  expect(await ghost.next('resolved')).toMatchObject({ id: finding.id });
  await ghost.next('idle');
  expect(ofType(ghost.events, 'finding')).toHaveLength(1);
  expect(ofType(ghost.events, 'error')).toEqual([]);
});

test('asks about changed behaviour, and updates the tests only when it is accepted', async () => {
  const { project, run } = await createGenerated({ 'rates.py': rates });
  const { testFile } = ofType(run.events, 'tests')[0];
  const tests = project.read(testFile);
  const ghost = await project.watch();

  await project.save('rates.py', rates.replace('12', '15'));
  const finding = await ghost.next('finding');
  expect(finding).toMatchObject({
    verdict: 'changed',
    symbol: 'shipping_cost',
    change: { before: '12', now: '15' },
  });
  await ghost.next('idle');
  expect(project.read(testFile)).toBe(tests);

  const accepted = await project.run(['accept', finding.id]);
  expect(accepted.events).toContainEqual(expect.objectContaining({ type: 'resolved', id: finding.id }));
  expect(project.read(testFile)).toContain('== 15');
  expect(project.read(testFile)).not.toContain('== 12');
  expect((await project.run(['check'])).events).toContainEqual(
    expect.objectContaining({ type: 'checked', failed: 0 }),
  );
});

test("blames a person's failing test on the edited symbol, but is quiet about a test that is written first", async () => {
  const theirs = 'from order import due\n\n\ndef test_due():\n    assert due(20) == 25\n';
  const project = await createProject({
    'rates.py': rates,
    'order.py':
      'from rates import shipping_cost\n\n\ndef due(total):\n    return total + shipping_cost(total, False)\n',
    'test_order.py': theirs,
  });
  const ghost = await project.watch();
  await project.save('rates.py', rates.replace('else 5', 'else 6'));
  expect(await ghost.next('finding')).toMatchObject({
    verdict: 'bug',
    file: 'rates.py',
    symbol: 'shipping_cost',
  });
  expect(await ghost.next('checked')).toMatchObject({ file: 'rates.py', passed: 0, failed: 1 });
  await project.save('rates.py', rates);
  await ghost.next('resolved');

  const first = `${theirs}\n\ndef test_nothing_is_due_for_nothing():\n    assert due(0) == 0\n`;
  await project.save('test_order.py', first);
  expect(await ghost.next('finding')).toMatchObject({ verdict: 'unsure', symbol: 'due' });
  expect(project.read('test_order.py')).toBe(first);
});

test('does no work for a comment, and lives through files that it cannot use', async () => {
  const project = await createProject({ 'rates.py': rates, 'ghost.toml': '[scanner]\nmax_file_kb = 64\n' });
  const ghost = await project.watch();
  const saves = [
    ['rates.py', `# Prices are in euros.\n${rates}`, /neither its code nor its docs/],
    ['rates.py', 'def shipping_cost(total', /parse/],
    ['image.py', Buffer.from([0x89, 0x50, 0, 0, 0, 0x1a]), /binary/],
    ['bundle.js', 'function a(b){return b+1};'.repeat(1000), /minified/],
    ['huge.py', 'x = 1\n'.repeat(20_000), /max_file_kb/],
    ['todo.py', 'def later(x):\n    pass\n', /stub/],
    ['exits.py', 'import sys\n\ndef f(x: int):\n    return x + 1\n\nsys.exit(3)\n', /cannot be imported/],
  ];
  for (const [file, content, reason] of saves) {
    await project.save(file, content);
    expect((await ghost.next('skipped', (event) => event.file === file)).reason).toMatch(reason);
    await ghost.next('idle');
  }
  await project.save('ghost.toml', '[scanner');
  expect((await ghost.next('error')).message).toMatch(/ghost\.toml[\s\S]*carries on/);
  expect(
    readdirSync(project.root, { recursive: true }).filter((path) => /ghost.*\.(py|js)$/.test(path)),
  ).toEqual([]);

  await project.save('rates.py', rates.replace('12', '13'));
  expect((await ghost.next('tests')).kept).toBeGreaterThan(0);
  expect((await ghost.stop()).code).toBe(0);
});

test('a recorded case reports a bug before the test runner has ended', async () => {
  const project = await createProject({ 'package.json': '{"type":"module"}', 'src/cart.ts': cart });
  await project.run(['generate']);
  await project.save('ghost.toml', '[watcher]\nwrite_tests = false\n[tests]\ntimeout_seconds = 600');
  await project.save(
    'src/cart.test.ts',
    `import { test } from 'vitest';
    import { applyDiscount } from './cart';
    test('waits for the right price', { timeout: 0 }, () => applyDiscount(200, 10) === 180 || new Promise(() => setInterval(() => {}, 1000)));`,
  );
  const ghost = await project.watch();
  await project.save('src/cart.ts', cart.replace('total * percent', 'percent * total'));
  await ghost.next('idle');
  await project.save('src/cart.ts', cart.replace('(total * percent) / 100', 'percent'));
  const finding = await ghost.next('finding');
  expect(finding).toMatchObject({ verdict: 'bug', detail: 'It returned 180 before this change.' });
  expect(ofType(ghost.events, 'checked')).toHaveLength(1);
  await project.save('src/cart.ts', cart);
  expect(await ghost.next('resolved')).toMatchObject({ id: finding.id });
});
