import { expect, test } from 'vitest';
import { HelperProof } from '../../../src/generate/search/index.js';
import { readCases } from '../../../src/suite/identity.js';
import { expectToPass, exploreAll, exploreSymbol, fixtureTarget } from '../../support/target.js';

const lineLike = (pattern) => expect.stringMatching(pattern);

test('reaches JavaScript branches by distance and by patterns, and follows functions, callbacks and files', async () => {
  const target = await fixtureTarget('javascript', 'search.js');
  const found = await exploreAll(target);
  const lines = (name) => found[name].lines;

  expect(lines('lock')).toContainEqual(lineLike(/=> 'open'$/));
  expect(lines('route')).toContainEqual(lineLike(/^route\('\/users\/\d+\/likes'\) => 'liked by/));
  expect(lines('checkTitle')).toContainEqual(
    lineLike(/\.pad(End|Start)\(256, 'a'\)\) => raises RangeError$/),
  );
  expect(lines('multiplier')[0]).toBe('multiplier(5)(20) => 100');
  expect(lines('eachEven')[0]).toBe(
    'const calls = []; eachEven([5, 3, 8], (x) => calls.push(x)); calls => [8]',
  );
  expect(lines('later')).toEqual([
    "await new Promise((resolve) => later('Ada', (...args) => resolve(args))) => [null, 'ADA']",
  ]);
  expect(lines('attempt')).toContain("attempt(() => { throw new Error('failed'); }) => 'failed'");
  expect(lines('loadSettings')[0]).toMatch(/writeFileSync\(file, '[{[]/);
  expect(lines('saveLines')[0]).toMatch(/fs\.readFileSync\(file, 'utf8'\) => 'apple\\npear\\nplum'$/);
  expect(lines('token')).toEqual(['token(5).length => 5']);
  expect(lines('Stack.sameTop')).toContainEqual(lineLike(/otherStack\.push\(\d\);.* => true$/));
  expect(lines('_area')[0]).toMatch(/^area\(\{ width: \d+, height: \d+ \}\)/);
  expect(lines('mystery')).toEqual(["mystery('SKU-204') => 'SKU-204'"]);
  expect(found.setLocale.reason).toBe('it changes settings that other tests would see');
  expect(Object.values(found).flatMap(({ suspicions }) => suspicions)).toEqual([]);
  for (const { test, case: written } of found.loadSettings.candidates)
    expect(readCases(target, test)[0].setup).toEqual(written.setup);
  await expectToPass(target, found);

  const again = await fixtureTarget('javascript', 'search.js');
  expect((await exploreSymbol(again, 'Stack.sameTop')).lines).toEqual(lines('Stack.sameTop'));
});

test('builds TypeScript objects through a factory where the constructor is private', async () => {
  const target = await fixtureTarget('typescript', 'src/money.ts');
  const found = await exploreAll(target, ['Money.plus', 'each']);
  expect(found['Money.plus'].lines).toEqual(['const money = Money.of(5); money.plus(Money.of(3)) => 8']);
  expect(found.each.lines[0]).toMatch(/^const calls: unknown\[\] = \[\];/);
  await expectToPass(target, found);
});

test('builds Python inputs from patterns, models, keywords, trees, subclasses and files', async () => {
  const target = await fixtureTarget('python', 'shop/search.py');
  const found = await exploreAll(target);
  const lines = (name) => found[name].lines;

  expect(lines('serial_of')).toContainEqual(lineLike(/^serial_of\("[A-Z]{3}-\d{4}"\) => [1-9]/));
  expect(lines('is_leap_span')).toContain('is_leap_span(timedelta(days=366)) => True');
  expect(lines('greeting')).toContain('greeting("Ada", shout=True) => "HELLO ADA"');
  expect(lines('second')[0]).toBe('second(iter([5, 3, 8])) => 3');
  expect(lines('height')[0]).toMatch(/^height\(SimpleNamespace\(left=SimpleNamespace\(.* => 2$/);
  expect(lines('promoted')).toEqual([
    lineLike(/points=100\)\) => Member\(handle="[\w ]{14}", points=101\)$/),
  ]);
  expect(lines('Shape.is_large')).toContainEqual(lineLike(/Square\(\d+\) shape\.is_large\(\) => True$/));
  expect(found.count_lines.candidates[0].test.code).toMatch(
    /\(tmp_path\):\n {4}file = tmp_path \/ "data.txt"\n/,
  );
  await expectToPass(target, found);
});

test('gives a unittest test a folder that it clears away', async () => {
  const target = await fixtureTarget('python', 'shop/search.py', { tests: { framework: 'unittest' } });
  const found = await exploreAll(target, ['count_lines']);
  const [{ test: written, case: original }] = found.count_lines.candidates;
  expect(written.code).toContain('self.addCleanup(folder.cleanup)');
  expect(readCases(target, written)[0].setup).toEqual(original.setup);
  await expectToPass(target, found);
});

test("proves a private helper's branches through one caller, and not again through the next", async () => {
  const target = await fixtureTarget('python', 'shop/search.py');
  const proof = new HelperProof(target.instrumented.branches, []);
  const resultsOf = async (name) => {
    const { candidates } = await exploreSymbol(target, name, [], proof);
    return candidates.map((one) => one.case.expected.value);
  };
  expect(new Set(await resultsOf('badge'))).toEqual(new Set(['"GOLD"', '"SILVER"', '"NONE"']));
  expect(await resultsOf('banner')).toEqual(['"<none>"']);
});

test('records nothing of the machine, leaves the environment alone, and keeps bounds in order', async () => {
  const found = await exploreAll(await fixtureTarget('python', 'shop/machine.py'));
  expect([found.config_dir.reason, found.user_agent.reason, found.enable_debug.reason]).toEqual([
    'its result depends on the machine',
    'its result depends on the machine',
    'it changes settings that other tests would see',
  ]);
  const bounds = found.clamp.lines.map((line) => /low=(-?\d+), high=(-?\d+)/.exec(line).slice(1).map(Number));
  expect(bounds.filter(([low, high]) => low <= high).length).toSatisfy(
    (count) => count >= 3 && count === bounds.length,
  );
});
