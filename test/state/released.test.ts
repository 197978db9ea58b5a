import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { readFiles } from '../support/folder.js';
import { createProject, eventsOf } from '../support/ghost.js';

const fixture = fileURLToPath(new URL('../fixtures/released/', import.meta.url));
const events = readFileSync(`${fixture}printed.jsonl`, 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));
const released = eventsOf({ events }, 'finding');
const releasedFinding = (file) => released.find((finding) => finding.file === file);

/** One fails by chance, and one sleeps for ten minutes. Only their findings are of use. */
const unsteady = ['tests/test_coin.py', 'tests/test_slow.py'];
const steady = released.filter(({ file }) => !unsteady.includes(file));

/** A copy of what commit 7656171 left. Whatever a test does with it, no record may be taken for damaged. */
async function openReleased() {
  const project = await createProject(readFiles(`${fixture}project`));
  for (const file of unsteady) await project.remove(file);
  onTestFinished(() => expect(project.exists('.ghost/damaged')).toBe(false));
  return project;
}

const listFindings = async (project) => eventsOf(await project.run(['findings']), 'finding');

test('lists every finding and held test as the release did', async () => {
  const project = await openReleased();
  expect(new Set(released.map(({ verdict }) => verdict))).toEqual(
    new Set(['bug', 'changed', 'unsure', 'test-mistake', 'flaky', 'environment']),
  );
  expect(await listFindings(project)).toEqual(released);
  // This opens a session, which repairs the state. Listing findings only reads it.
  expect(eventsOf(await project.run(['review']), 'review')).toEqual(eventsOf({ events }, 'review'));
  expect(await listFindings(project)).toEqual(released);
});

test('keeps each verdict and the dismissal at the next check, and closes what is then fixed', async () => {
  const project = await openReleased();
  // Since the release, `ghost check` no longer excuses a test that was written ahead of its code.
  await project.remove('tests/test_plans.py');

  const check = await project.run(['check']);
  expect(check.code).toBe(1);
  expect(eventsOf(check, 'checked').find(({ file }) => file === 'shop/points.py').failed).toBe(1);
  expect(eventsOf(check, 'finding').filter(({ fresh }) => fresh)).toEqual([]);
  expect(await listFindings(project)).toEqual(steady.filter(({ symbol }) => symbol !== 'grams'));

  const fixes = {
    'shop/price.py': ['- 20', '- 10'],
    'shop/stock.py': ['- 3', '- 2'],
    'shop/size.py': ['< 10', '<= 10'],
  };
  for (const [file, [from, to]] of Object.entries(fixes)) {
    await project.save(file, project.read(file).replace(from, to));
  }
  const fixed = await project.run(['generate', ...Object.keys(fixes)]);
  const resolved = eventsOf(fixed, 'resolved').map(({ id }) => id);
  expect(resolved.sort()).toEqual(
    Object.keys(fixes)
      .map((file) => releasedFinding(file).id)
      .sort(),
  );
  expect(project.read('tests/test_shop_stock_ghost.py')).toContain('assert spare(9) == 7');
});

test("keeps the verdicts of a person's tests at the next save", async () => {
  const project = await openReleased();
  const ghost = await project.watch();
  for (const file of ['shop/weight.py', 'shop/price.py']) {
    await project.save(file, `${project.read(file)}\n\nLIMIT = 1\n`);
    expect(await ghost.next('checked', (event) => event.file === file)).toMatchObject({ failed: 1 });
    expect(await listFindings(project)).toContainEqual(releasedFinding(file));
  }
});

test("accepts changes, a finding's held test and a test held for review", async () => {
  const project = await openReleased();
  const ids = ['shop/slug.py', 'shop/postage.py', 'shop/clock.py'].map((file) => releasedFinding(file).id);
  const [review] = eventsOf({ events }, 'review');

  const accept = await project.run(['accept', ...ids, review.tests[0].id]);
  expect(accept.code).toBe(0);
  const open = (await listFindings(project)).map(({ id }) => id);
  expect(open).toEqual(steady.map(({ id }) => id).filter((id) => !ids.includes(id)));
  // Ghost would not touch this test unless its marker still said that it is Ghost's own.
  expect(project.read('tests/test_shop_slug_ghost.py')).toContain('assert slug("Ada") == "item_Ada"');
  expect(project.read('tests/test_shop_label_ghost.py')).toContain('assert label("Ada") == "ADA"');
  expect(eventsOf(await project.run(['review']), 'review')).toEqual([]);
});

test('brings waiting tests back with their symbol, and removes a marked test with its own', async () => {
  const project = await openReleased();
  // Without the example that it once had, only the waiting test knows of 4321.
  await project.save('shop/boxes.py', 'def wrap(count: int) -> int:\n    return count * 2\n');
  await project.run(['generate', 'shop/boxes.py']);
  const tests = project.read('tests/test_shop_boxes_ghost.py');
  expect(tests).toContain('assert wrap(4321) == 8642');
  expect(tests).not.toContain('boxes(5)');
});

test('compares an edit with the last good version', async () => {
  const project = await openReleased();
  await project.save('shop/label.py', project.read('shop/label.py').replace('upper', 'lower'));
  const check = await project.run(['check', 'shop/label.py']);
  const opened = eventsOf(check, 'finding').filter(({ fresh }) => fresh);
  expect(opened).toMatchObject([{ verdict: 'changed', symbol: 'label' }]);
});

test('shows the history of coverage', async () => {
  const project = await openReleased();
  const [report] = eventsOf(await project.run(['report']), 'report');
  expect(report.history.map(({ percent }) => percent).slice(0, 2)).toEqual([16.66, 38.88]);
});
