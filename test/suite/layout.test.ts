import { execaSync } from 'execa';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findLanguage } from '../../src/languages/registry.js';
import { describeLayout } from '../../src/suite/layout.js';
import { markerComment } from '../../src/suite/marker.js';
import { jest, pytest, unittest, vitest } from '../languages/test-syntax/frameworks.js';
import { addTests, fn, mergeWithGit, readLayout, writeSource, writeTests } from './branches.js';

const listNames = ({ syntax, dialect }, text) => syntax.list(text, dialect).map(({ name }) => name);

const addition = fc.record({
  at: fc.nat(),
  raises: fc.option(fc.nat()),
  library: fc.constantFrom(undefined, 'math', 'decimal'),
});
const story = fc.record({
  kinds: fc.array(fc.constantFrom('tested', 'untested', 'class'), { maxLength: 5 }),
  firstAt: fc.nat(),
  additions: fc.tuple(addition, addition),
  isFormatted: fc.boolean(),
});

function makeModules({ kinds, firstAt, additions }) {
  const members = kinds
    .toSpliced(firstAt % (kinds.length + 1), 0, 'tested')
    .map((kind, at) => (kind === 'class' ? { kind, name: `Error${at}` } : fn(`old${at}`, { [kind]: true })));
  const classes = members.filter(({ kind }) => kind === 'class');
  const added = additions.map(({ raises, library }, side) =>
    fn(`new${side}`, {
      library,
      raises: raises === null ? undefined : classes[raises % classes.length]?.name,
    }),
  );
  const branches = added.map((one, side) =>
    members.toSpliced(additions[side].at % (members.length + 1), 0, one),
  );
  return { members, added, branches };
}

describe.each([vitest, jest, pytest, unittest])('$title', (framework) => {
  const { syntax, dialect } = framework;

  test('where two branches add a function and the source merges, so do the tests', async () => {
    let merges = 0;
    const property = fc.asyncProperty(story, async (drawn) => {
      const { members, added, branches } = makeModules(drawn);
      const [base, ours, theirs] = [members, ...branches].map((some) => writeSource(framework, some));
      const source = mergeWithGit({ base, ours, theirs });
      if (!source.isClean) return;
      merges++;

      const format = async (text) => (drawn.isFormatted ? framework.reformat(text) : text);
      const tested = members.filter((member) => member.tested);
      const committed = await format(await addTests(framework, members, tested));
      const onBranch = async (side) =>
        format(await addTests(framework, branches[side], [added[side]], committed));
      const merged = mergeWithGit({ base: committed, ours: await onBranch(0), theirs: await onBranch(1) });
      expect(merged.isClean, merged.text).toBe(true);

      const inOrder = [...tested, ...added].sort(
        (a, b) => source.text.indexOf(a.name) - source.text.indexOf(b.name),
      );
      const expected = inOrder.flatMap((member) => writeTests(framework, member).map(({ test }) => test));
      const found = syntax.list(merged.text, dialect);
      expect(found.map(({ name }) => name)).toEqual(expected.map(({ name }) => name));
      for (const [at, { imports }] of expected.entries())
        expect(found[at].imports).toEqual(expect.arrayContaining(imports));
      const declared = merged.text.match(/(?<=(import|const)[ ({\s]+)(Error\d|new\d|pytest)/g);
      expect(declared).toEqual([...new Set(declared)]);
    });
    await fc.assert(property, { seed: 17, numRuns: 25 });
    expect(merges).toBeGreaterThan(10);
  });

  test('tests that go and come back leave the file as it was committed', async () => {
    const members = [fn('first'), fn('second'), fn('third')];
    const before = await addTests(framework, members.toSpliced(1, 1), members.toSpliced(1, 1));
    const committed = await addTests(framework, members, [members[1]], before);
    const layout = await readLayout(framework, members, committed);
    for (const at of [1, 2]) {
      const remove = [syntax.list(committed, dialect)[at].line];
      const without = syntax.edit(committed, { remove, layout }, dialect);
      expect(without).not.toMatch(new RegExp(members[at].name, 'i'));
      expect(syntax.edit(without, { add: writeTests(framework, members[at]), layout }, dialect)).toBe(
        committed,
      );
    }
  });

  test('a large module gets a dozen placeholders, and branches that add far apart still merge', async () => {
    const refused = { kind: 'class', name: 'Error1' };
    const members = Array.from({ length: 60 }, (_, at) => fn(`old${at}`)).toSpliced(31, 0, refused);
    const base = await addTests(framework, members, [members[0]]);
    expect(base.match(/(go|end) here/g)).toHaveLength(12);
    const add = (at, name) => {
      const added = fn(name, { raises: refused.name });
      return addTests(framework, members.toSpliced(at, 0, added), [added], base);
    };
    const merged = mergeWithGit({ base, ours: await add(10, 'tax'), theirs: await add(50, 'refund') });
    expect(merged.isClean, merged.text).toBe(true);
    expect(merged.text.match(/(import|const) .*Error1/g)).toHaveLength(1);
  });

  test('tests that come between two placeholders stand apart from both', async () => {
    const members = ['first', 'second', 'third', 'fourth'].map((name) => fn(name));
    const base = await addTests(framework, members, [members[0]]);
    for (const added of [members[2], fn('added')]) {
      const text = await addTests(framework, [...new Set(members.toSpliced(2, 0, added))], [added], base);
      expect(text).not.toMatch(/^(?!.*go here).+\n.*go here/m);
      expect(text).not.toMatch(/go here.*\n(?!.*go here)./);
    }
  });

  test('a file in another order keeps it, and gets new tests below those of the function above', async () => {
    const [first, added, last] = [fn('first'), fn('added'), fn('last')];
    const old = syntax.edit('', { add: [last, first].flatMap((one) => writeTests(framework, one)) }, dialect);
    const text = await addTests(framework, [first, last, added], [added], old);
    expect(listNames(framework, text).map((name) => /first|last|added/.exec(name)[0])).toEqual([
      'last',
      'added',
      'first',
    ]);
  });
});

test('a merged Python file passes ruff, with its import order', async () => {
  const members = [{ kind: 'class', name: 'Refused' }, fn('total'), fn('helper')];
  const ruff = (input, ...args) =>
    execaSync('ruff', [...args, '--no-cache', '-'], { input, reject: false, stripFinalNewline: false })
      .stdout;
  const check = ['check', '--config', 'lint.isort.known-first-party=["shop"]', '--select=E,F,I,RUF'];
  const inHouseStyle = (text) => ruff(ruff(text, ...check, '--fix-only', '--fixable=I'), 'format');
  const base = inHouseStyle(await addTests(pytest, members, [members[1]]));
  const add = async (at, name) => {
    const added = fn(name, { raises: 'Refused', library: 'math' });
    return inHouseStyle(await addTests(pytest, members.toSpliced(at, 0, added), [added], base));
  };
  const { text } = mergeWithGit({ base, ours: await add(1, 'tax'), theirs: await add(3, 'refund') });
  expect(ruff(text, ...check), text).toBe('All checks passed!\n');
  expect(ruff(text, 'format')).toBe(text);
});

test('where ESLint minds the place of imports, both branches turn it off in the same line', async () => {
  const linted = { ...vitest, dialect: { ...vitest.dialect, lintsImports: true } };
  const { syntax, dialect } = linted;
  const members = [fn('total')];
  const base = await addTests(linted, members, members);
  const add = (at, name) => addTests(linted, members.toSpliced(at, 0, fn(name)), [fn(name)], base);
  const { isClean, text } = mergeWithGit({ base, ours: await add(0, 'tax'), theirs: await add(1, 'refund') });
  expect([base.includes('eslint'), isClean, text.match(/eslint-disable/g)?.length]).toEqual([false, true, 1]);

  const remove = syntax.list(text, dialect).map(({ line }) => line);
  const emptied = syntax.edit(text, { remove, layout: await readLayout(linted, [], text) }, dialect);
  expect(syntax.isEmpty(emptied, dialect), emptied).toBe(true);
});

test('an import that a decorator needs moves up into the opening', async () => {
  const members = [fn('first'), fn('second'), { kind: 'class', name: 'Refused' }];
  const base = await addTests(pytest, members, [members[0]]);
  const committed = await addTests(pytest, members, [fn('second', { raises: 'Refused' })], base);
  const code =
    '@pytest.mark.parametrize("error", [Refused])\ndef test_first_of(error):\n    assert first(error)';
  const add = [
    {
      test: { name: 'test_first_of', code, imports: pytest.named('first', 'Refused'), support: [] },
      comment: markerComment('first', 'inferred', ''),
    },
  ];
  const layout = await readLayout(pytest, members, committed);
  const text = pytest.syntax.edit(committed, { add, layout }, pytest.dialect);
  expect(text.match(/import.*Refused.*/g)).toEqual(['import Refused, first']);
});

test.each([
  ['cart.go', 'go', (name) => `func ${name}() int { return 1 }`, (all) => `package cart\n${all}`],
  ['Cart.java', 'junit', (name) => `static int ${name}() { return 1; }`, (all) => `class Cart {\n${all}\n}`],
  ['Cart.kt', 'junit', (name) => `fun ${name}(): Int = 1`],
  ['cart.rs', 'cargo', (name) => `pub fn ${name}() -> i32 { 1 }`],
  ['cart.rb', 'rspec', (name) => `def ${name}\n  1\nend`],
  ['cart.php', 'phpunit', (name) => `function ${name}() { return 1; }`, (all) => `<?php\n${all}`],
])(
  'tests for %s merge on both sides of a function that has none',
  async (path, framework, declare, wrap = (all) => all) => {
    const language = findLanguage(path);
    const [syntax, analysis] = await Promise.all([language.testSyntax(), language.analysis()]);
    const extension = path.slice(path.indexOf('.'));
    const dialect = { framework, extension, file: `CartGhostTest${extension}`, scope: 'cart' };
    function add(text, names, tested) {
      const { model } = analysis.parse(path, `${wrap(names.map(declare).join('\n'))}\n`);
      const tests = tested.map((name) => {
        const found = {
          imports: [],
          setup: [],
          expression: `${name}()`,
          expected: { kind: 'equals', value: '1' },
        };
        const symbol = model.symbols.find(({ ownName }) => ownName === name);
        return {
          test: syntax.fromCase(name, found, dialect),
          comment: markerComment(symbol.name, 'inferred', ''),
        };
      });
      const header = text ? undefined : 'Written by Ghost.';
      return syntax.edit(text, { header, add: tests, layout: describeLayout(model, 'cart', text) }, dialect);
    }
    const base = add('', ['first', 'helper', 'last'], ['last', 'first']);
    const ours = add(base, ['first', 'above', 'helper', 'last'], ['above']);
    const theirs = add(base, ['first', 'helper', 'below', 'last'], ['below']);
    const merged = mergeWithGit({ base, ours, theirs });
    expect(merged.isClean).toBe(true);
    const tests = syntax.list(merged.text, dialect);
    expect(tests.map(({ name }) => name.toLowerCase().replace('test', ''))).toEqual([
      'first',
      'above',
      'below',
      'last',
    ]);

    const edit = {
      remove: tests.map(({ line }) => line),
      layout: describeLayout(analysis.parse(path, wrap('')).model, 'cart'),
    };
    expect(syntax.isEmpty(syntax.edit(merged.text, edit, dialect), dialect)).toBe(true);
  },
);
