import { expect, test } from 'vitest';
import { readFindings } from '../../src/state/findings.js';
import { createGenerated, createProject, eventsOf } from '../support/ghost.js';
import { commitAll, git } from '../support/git.js';

const shipping = (from) =>
  `def shipping(total: int) -> int:\n    if total >= ${from}:\n        return 0\n    return 5\n`;
const testFile = 'tests/test_ship_ghost.py';

async function createCommitted() {
  const { project } = await createGenerated({
    'ship.py': shipping(50),
    'pytest.ini': '[pytest]\npythonpath = .\n',
    'tests/conftest.py': '',
  });
  commitAll(project.root);
  const open = async () =>
    (await readFindings(project.root)).map(({ verdict, symbol }) => `${verdict} ${symbol}`);
  return { project, open, tests: project.read(testFile) };
}

async function watch(project) {
  const ghost = await project.watch();
  async function save(file, text) {
    const seen = ghost.events.length;
    await project.save(file, text);
    await ghost.next('idle', (event) => ghost.events.indexOf(event) >= seen);
    expect(eventsOf(ghost, 'error')).toEqual([]);
  }
  return { ghost, save };
}

test('a function that was commented out gets its tests back, and they show its slip', async () => {
  const { project, open, tests } = await createCommitted();
  const { ghost, save } = await watch(project);
  await save('ship.py', shipping(50).replace(/^(?=.)/gm, '# '));
  expect(project.exists(testFile)).toBe(false);
  await save('ship.py', shipping(500));
  expect(await open()).toEqual(['changed shipping']);
  expect(project.read(testFile)).toBe(tests);

  await save('ship.py', '# Nothing yet.\n');
  git(project.root, 'checkout', 'ship.py');
  const seen = ghost.events.length;
  await ghost.next('tests', (event) => ghost.events.indexOf(event) >= seen);
  expect(project.read(testFile)).toBe(tests);
});

test('the tests of a first draft follow it and the drafts that it uses, until it is committed', async () => {
  const { project, open } = await createCommitted();
  const { ghost, save } = await watch(project);
  const rate = (value) => `def rate() -> int:\n    return ${value}\n`;
  await save('rates.py', rate(70));
  await save('fees.py', 'from rates import rate\n\n\ndef fee() -> int:\n    return rate() + 1\n');
  await save('rates.py', rate(80));
  expect(eventsOf(ghost, 'finding')).toEqual([]);
  expect(project.read('tests/test_rates_ghost.py')).toContain('rate() == 80');
  expect(project.read('tests/test_fees_ghost.py')).toContain('fee() == 81');

  commitAll(project.root);
  await save('rates.py', rate(90));
  expect(await open()).toEqual(['changed rate']);
});

test('tests that were committed do not follow their function once a reset has undone the commit', async () => {
  const { project, open } = await createCommitted();
  const fee = (value) => `def fee() -> int:\n    return ${value}\n`;
  await project.save('fees.py', fee(70));
  await project.run(['generate', 'fees.py']);
  commitAll(project.root);
  git(project.root, 'reset', '--soft', 'HEAD~1');

  await project.save('fees.py', fee(80));
  await project.run(['generate', 'fees.py']);
  expect(await open()).toEqual(['changed fee']);
  expect(project.read('tests/test_fees_ghost.py')).toContain('fee() == 70');
});

test('--since sees committed expectations that were rewritten, until that is accepted', async () => {
  const { project, open } = await createCommitted();
  // The new docs keep the search from comparing the two versions, so only the committed tests can tell.
  const documented = (from, docs) => shipping(from).replace('\n', `\n    """${docs}"""\n`);
  await project.save('ship.py', documented(50, 'Its price.'));
  commitAll(project.root);
  await project.save('ship.py', documented(500, 'The price.'));
  await project.remove(testFile);
  await project.remove('.ghost');
  commitAll(project.root);
  await project.run(['generate']);
  commitAll(project.root);

  await project.run(['check', '--since', 'HEAD~2']);
  expect(await open()).toEqual(['changed shipping']);
  const [{ id }] = await readFindings(project.root);
  await project.run(['accept', id]);
  expect(project.read(testFile)).toContain(', accepted');
  await project.remove('.ghost');
  await project.run(['check', '--since', 'HEAD~2']);
  expect(await open()).toEqual([]);
});

/** Committed, and with no tests of Ghost's. */
async function createUntested(files) {
  const project = await createProject({ 'pytest.ini': '[pytest]\npythonpath = .\n', ...files });
  commitAll(project.root);
  async function check(...args) {
    const run = await project.run(['check', ...args]);
    expect(eventsOf(run, 'error')).toEqual([]);
    return (await readFindings(project.root)).map(
      ({ verdict, file, symbol }) => `${verdict} ${file} ${symbol}`,
    );
  }
  return { project, check };
}

test('a slip in code that was extracted to another file shows in its committed caller', async () => {
  const { project, check } = await createUntested({ 'ship.py': shipping(50) });
  const caller =
    'from rules import is_free\n\n\ndef shipping(total: int) -> int:\n    return 0 if is_free(total) else 5\n';
  const rule = (sign) => `def is_free(amount: int) -> bool:\n    return amount ${sign} 50\n`;
  await project.save('ship.py', caller);
  await project.save('rules.py', rule('>='));
  expect(await check()).toEqual([]);
  await project.save('rules.py', rule('>'));
  expect(await check()).toEqual(['changed rules.py is_free']);
  await project.save('rules.py', rule('>='));
  expect(await check()).toEqual([]);
});

test('a function whose file was renamed is compared with what it was, until the change is accepted', async () => {
  const { project, check } = await createUntested({ 'ship.py': shipping(50) });
  git(project.root, 'mv', 'ship.py', 'post.py');
  await project.save('post.py', shipping(500));
  expect(await check()).toEqual(['changed post.py shipping']);
  await project.run(['accept', (await readFindings(project.root))[0].id]);
  expect(await check()).toEqual([]);
});

test("a caller's test that fails after a move is laid on the moved function, in one finding", async () => {
  const cart = (module) =>
    `from ${module} import shipping\n\n\ndef pay(total: int) -> int:\n    return total + shipping(total)\n`;
  const { project, check } = await createUntested({
    'ship.py': shipping(50),
    'cart.py': cart('ship'),
    'tests/test_cart.py': 'from cart import pay\n\n\ndef test_pay():\n    assert pay(60) == 60\n',
  });
  git(project.root, 'mv', 'ship.py', 'post.py');
  await project.save('post.py', shipping(500));
  await project.save('cart.py', cart('post'));
  expect(await check()).toEqual(['bug post.py shipping']);
  await project.save('post.py', shipping(50));
  expect(await check()).toEqual([]);
});

test('--since compares a function that was renamed and moved', async () => {
  const rest = 'def vat() -> int:\n    return 20\n';
  const { project, check } = await createUntested({ 'ship.py': shipping(50) + rest });
  await project.save('ship.py', rest);
  await project.save('post.py', shipping(51).replace('shipping', 'postage'));
  expect(await check('--since', 'HEAD')).toEqual(['changed post.py postage']);
});

test('a test that fails for a dismissed change counts as dismissed, and not as failed', async () => {
  const { project, open } = await createCommitted();
  await project.save('ship.py', shipping(50).replace('return 5', 'return 6'));
  const [{ failed, passed }] = eventsOf(await project.run(['check']), 'checked');
  await project.run(['dismiss', (await readFindings(project.root))[0].id]);
  const { stdout } = await project.run(['check'], { json: false });
  expect(stdout).toContain(`✓ ship.py  ${passed} passed, ${failed} dismissed`);
  expect(await open()).toEqual([]);
});
