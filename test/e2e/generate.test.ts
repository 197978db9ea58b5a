import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { createGenerated, createProject } from '../support/ghost.js';

const stats = `def mean(values: list[int]) -> float:
    """The average.

    >>> mean([1, 2, 6])
    3.0
    """
    return sum(values) / len(values)


def sign(n: int) -> int:
    if n == 0:
        return 0
    return 1 if n > 0 else -1
`;
const wrongMean = stats.replace('/ len(values)', '/ 2');

const ofType = ({ events }, type) => events.filter((event) => event.type === type);

async function covered(files = { 'stats.py': stats }) {
  const { project, run } = await createGenerated(files);
  return { project, run, testFile: ofType(run, 'tests')[0].testFile };
}

test('writes tests that pass without Ghost, and a second run changes nothing', async () => {
  const { project, run, testFile } = await covered();
  expect(run.code).toBe(0);
  const tests = project.read(testFile);
  expect(execFileSync('pytest', ['-q', '-p', 'no:cacheprovider'], { cwd: project.root }).toString()).toMatch(
    /\d+ passed/,
  );

  await project.remove('.ghost');
  expect(ofType(await project.run(['generate']), 'tests')).toMatchObject([{ kept: 0, removed: 0 }]);
  expect(project.read(testFile)).toBe(tests);
  expect(project.read('stats.py')).toBe(stats);
});

test('holds a failing example in its finding, records nothing for that symbol, and adds the test after the fix', async () => {
  const { project, run, testFile } = await covered({ 'stats.py': wrongMean });
  const [finding] = ofType(run, 'finding');
  expect([run.code, finding.verdict, finding.symbol]).toEqual([1, 'bug', 'mean']);
  expect(project.read(testFile)).toContain('ghost: sign, observed');
  expect(project.read(testFile)).not.toContain('mean(');
  expect((await project.run(['accept', finding.id])).code).toBe(2);

  const explained = await project.run(['findings', finding.id]);
  expect(explained.code).toBe(1);
  await project.save('test_reproduction.py', explained.events[0].reproduction);
  expect(() => execFileSync('pytest', ['test_reproduction.py'], { cwd: project.root })).toThrow(
    expect.objectContaining({ status: 1 }),
  );
  await project.remove('test_reproduction.py');

  await project.save('stats.py', stats);
  const fixed = await project.run(['generate']);
  expect([fixed.code, ofType(fixed, 'resolved')[0].id]).toEqual([0, finding.id]);
  expect(project.read(testFile)).toContain('ghost: mean, stated');
});

test('shows the smallest input on which the last good version and this one differ', async () => {
  const { project } = await covered({
    'stats.py': stats.replace('[1, 2, 6]', '[40, 7, 12, 9, 32]').replace('3.0', '20.0'),
  });
  await project.save('stats.py', project.read('stats.py').replace('sum(values)', 'sum(values[1:])'));
  const [{ verdict, evidence }] = ofType(await project.run(['check']), 'finding');
  expect(verdict).toBe('bug');
  expect(evidence).toContain(
    'The smallest input found that shows the difference: mean([1]) gave 1.0, and now gives 0.0.',
  );
});

test('keeps a dismissed finding dismissed', async () => {
  const { project, run } = await covered({ 'stats.py': wrongMean });
  expect((await project.run(['dismiss', ofType(run, 'finding')[0].id])).code).toBe(0);
  await project.save('stats.py', wrongMean.replace('/ 2', '/ 4'));
  const again = await project.run(['generate', '--symbol', 'mean']);
  // The example stays silent. That the code gives something else again is news of its own.
  expect([again.code, ofType(again, 'finding').map(({ verdict }) => verdict)]).toEqual([0, ['changed']]);
});

test('leaves a test that a person edited, even under --force, and replaces one whose example was rewritten', async () => {
  const { project, testFile } = await covered();
  const theirs = '    # Zero has no sign.\n    assert sign(0) == 0\n';
  await project.save(testFile, project.read(testFile).replace('    assert sign(0) == 0\n', theirs));
  await project.save('stats.py', stats.replace('[1, 2, 6]', '[2, 4]'));
  const run = await project.run(['generate', '--force']);
  expect([run.code, ofType(run, 'finding')]).toEqual([0, []]);
  expect(project.read(testFile)).toContain(theirs);
  expect(project.read(testFile)).toContain('mean([2, 4])');
  expect(project.read(testFile)).not.toMatch(/stated.*\n.*\n.*\[1, 2, 6\]/);
});

test('tests follow a symbol that is renamed and moved, and go with one that is deleted', async () => {
  const { project, testFile } = await covered();
  const checks = (text, name) => text.split('\n').filter((line) => line.includes(`assert ${name}(`));
  const before = checks(project.read(testFile), 'sign');
  await project.save('stats.py', '');
  await project.save('signs.py', stats.slice(stats.indexOf('def sign')).replace('sign', 'signum'));
  const run = await project.run(['generate']);
  expect(ofType(run, 'finding')).toEqual([]);
  expect(project.exists(testFile)).toBe(false);
  const moved = ofType(run, 'tests').find(({ file }) => file === 'signs.py');
  expect(checks(project.read(moved.testFile), 'signum')).toEqual(
    before.map((line) => line.replace('sign', 'signum')),
  );
});

test.each([
  ['crashes', 'return [1][n]', /raised IndexError/],
  ['hangs', 'while n:\n        n += n // abs(n)\n    return 1', /did not finish/],
])('calls it a bug when an input that worked now %s', async (_, body, summary) => {
  const { project } = await covered();
  await project.save('ghost.toml', '[tests]\ntimeout_seconds = 3\n');
  await project.save('stats.py', stats.replace('return 1 if n > 0 else -1', body));
  const run = await project.run(['check']);
  expect(run.code).toBe(1);
  expect(ofType(run, 'finding')).toMatchObject([
    { verdict: 'bug', symbol: 'sign', summary: expect.stringMatching(summary) },
  ]);
});

test('a result that starts to vary is a bug, and no reason to drop the example', async () => {
  const { project, testFile } = await covered();
  const tests = project.read(testFile);
  await project.save('stats.py', `import time\n${stats.replace('/ len(values)', '+ time.time_ns()')}`);
  expect(ofType(await project.run(['generate']), 'finding')).toMatchObject([
    { verdict: 'bug', symbol: 'mean' },
  ]);
  expect(project.read(testFile)).toBe(tests);
});

test('notices a change that slips in with a rename', async () => {
  const { project, testFile } = await covered();
  await project.save('stats.py', stats.replace('def sign', 'def signum').replace('else -1', 'else -2'));
  expect(ofType(await project.run(['check']), 'notice')[0].message).toContain('ghost generate');
  expect(ofType(await project.run(['generate']), 'finding')).toMatchObject([
    { verdict: 'changed', symbol: 'signum', change: { before: '-1', now: '-2' } },
  ]);
  expect(project.read(testFile)).not.toContain('== -2');
});

test('follows a renamed error class, and makes a test stated once the docs say the same', async () => {
  const half =
    'class Odd(Exception):\n    pass\n\n\ndef half(n: int) -> int:\n    if n % 2:\n        raise Odd()\n    return n // 2\n';
  const { project, testFile } = await covered({ 'halves.py': half });
  const [, call, value] = /assert (half\(\d+\)) == (\d+)/.exec(project.read(testFile));
  const docs = `    """\n    >>> ${call}\n    ${value}\n    """\n    if n`;
  await project.save('halves.py', half.replaceAll('Odd', 'Uneven').replace('    if n', docs));
  const run = await project.run(['generate']);
  expect([run.code, ofType(run, 'finding')]).toEqual([0, []]);
  expect(project.read(testFile)).toContain('pytest.raises(Uneven)');
  expect(project.read(testFile)).toContain('ghost: half, stated');
});

test('with a change unanswered, --force loses no test, and accept takes only what was shown', async () => {
  const { project, testFile } = await covered();
  const signTests = () => project.read(testFile).match(/assert sign.*/g);
  const before = signTests();
  await project.save('stats.py', stats.replace('else -1', 'else -2'));
  const [{ id }] = ofType(await project.run(['generate', '--force', '--symbol', 'sign']), 'finding');
  await project.save('stats.py', stats.replace('else -1', 'else -3'));
  expect(ofType(await project.run(['accept', id]), 'error')).toMatchObject([{ code: 'finding-moved' }]);
  expect(signTests()).toEqual(before);
});

test("asks git when the code moved on without Ghost, and reports a dismissed test's next failure", async () => {
  const project = await createProject({ 'calc.py': 'def one():\n    return 1\n' });
  await project.run(['check']);
  const save = (value) => project.save('calc.py', `def two():\n    return ${value}\n`);
  const findings = async () => ofType(await project.run(['check']), 'finding');
  await save(2);
  await project.save('test_calc.py', 'import calc\n\n\ndef test_two():\n    assert calc.two() == 2\n');
  for (const args of ['init -q', 'add .', '-c user.name=t -c user.email=t@example.com commit -qm Start']) {
    execFileSync('git', args.split(' '), { cwd: project.root });
  }
  await save(3);
  const [finding] = await findings();
  expect(finding).toMatchObject({ verdict: 'bug', symbol: 'two', quiet: false });

  await project.run(['dismiss', finding.id]);
  await save(2);
  expect(await findings()).toEqual([]);
  await save('None + 1');
  expect(await findings()).toMatchObject([{ verdict: 'bug', summary: expect.stringContaining('TypeError') }]);
});

test('blames nothing while a file that the tests import is half typed', async () => {
  const { project, testFile } = await covered();
  await project.save('stats.py', `${stats}\ndef median(`);
  const run = await project.run(['generate']);
  expect([run.code, ofType(run, 'finding'), project.exists(testFile)]).toEqual([0, [], true]);
  expect(ofType(run, 'skipped')[0].reason).toMatch(/stats\.py.*does not parse/);
});

test('says what to install, and blames no code, when a dependency is missing', async () => {
  const { project } = await covered();
  await project.save('stats.py', `import not_installed_anywhere\n${stats}`);
  const run = await project.run(['check']);
  expect(run.code).toBe(2);
  expect(ofType(run, 'finding')).toMatchObject([
    { verdict: 'environment', summary: expect.stringContaining('not_installed_anywhere') },
  ]);
});

test("refuses a person's file as --output, a path that is not there and an unknown symbol", async () => {
  const theirs = 'def test_mine():\n    assert 1 + 1 == 2\n';
  const project = await createProject({ 'stats.py': stats, 'test_mine.py': theirs });
  for (const [args, code] of [
    [['stats.py', '-o', 'test_mine.py'], 'not-ghosts-file'],
    [['stat.py'], 'no-such-path'],
    [['stats.py', '--symbol', 'median'], 'no-such-symbol'],
  ]) {
    const run = await project.run(['generate', ...args]);
    expect([run.code, ofType(run, 'error')[0].code]).toEqual([2, code]);
  }
  expect(project.read('test_mine.py')).toBe(theirs);
});

test('an example that shows what becomes of an argument is no bug', async () => {
  const project = await createProject({
    'order.js': `/**
 * @returns {void} sorts in place
 * @example
 * var list = [3, 1, 2];
 * order(list);
 * // = [1, 2, 3]
 */
export function order(list) { list.sort(); }`,
  });
  const { code, events } = await project.run(['generate']);
  expect([code, events.filter(({ type }) => type === 'finding')]).toEqual([0, []]);
});
