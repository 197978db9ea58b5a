import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { hasConflictMarkers, readConflict } from '../../src/suite/conflict-markers.js';
import { mendConflict } from '../../src/suite/mend-conflict.js';
import { parseSuiteFile } from '../../src/suite/suite.js';
import { pytest, unittest, vitest } from '../languages/test-syntax/frameworks.js';
import { contextOf } from '../support/context.js';
import { addTests, fn, mergeWithGit, writeSource } from './branches.js';

const members = ['first', 'second', 'ours', 'theirs'].map((name) => fn(name));
const [first, second] = members;

describe.each([vitest, pytest, unittest])('$title', (framework) => {
  const { either, syntax, dialect, testFile, module } = framework;
  const comment = (words) => `${either('//', '#')} ${words}`;

  async function openMender() {
    const source = either('cart.ts', 'shop/cart.py');
    const opened = await contextOf({ [source]: writeSource(framework, members), 'package.json': '{}' });
    const context = { ...opened, placement: { testFile, module, dialect } };
    async function mend(sides, ...flags) {
      const merged = mergeWithGit(sides, ...flags);
      return merged.isClean
        ? { text: merged.text, doubled: [] }
        : mendConflict(context, testFile, merged.text);
    }
    return { context, mend };
  }

  /** What a person or Ghost may do to the file on a branch, and a line that must survive the merge. */
  const edits = {
    'edits a test': (text, side) => {
      const name = side === 'ours' ? 'first' : 'second';
      return { text: text.replace(`${name}(1)`, `${name}(7)`), kept: `${name}(7)` };
    },
    'adds a comment': (text, side) => ({
      text: `${text}\n${comment(`note of ${side}`)}\n`,
      kept: `note of ${side}`,
    }),
    'adds a test': (text, side) => {
      const add = [
        { test: framework.simple(`by hand ${side}`, `first("${side}")`, '1', framework.named('first')) },
      ];
      return { text: syntax.edit(text, { add }, dialect), kept: `first("${side}")` };
    },
  };

  test('a conflict is mended with the tests of both sides, and all that a person did', async () => {
    const { context, mend } = await openMender();
    const base = await addTests(framework, [first, second], [first, second]);
    const someEdits = fc.subarray(Object.keys(edits));
    const property = fc.asyncProperty(someEdits, someEdits, async (...drawn) => {
      const kept = [];
      const sides = { base };
      for (const [at, side] of ['ours', 'theirs'].entries()) {
        const added = fn(side, { library: 'math' });
        sides[side] = await addTests(framework, [first, second, added], [added], base);
        for (const name of drawn[at]) {
          const edited = edits[name](sides[side], side);
          sides[side] = edited.text;
          kept.push(edited.kept);
        }
      }
      const { text, doubled } = await mend(sides, '--diff3');

      expect([hasConflictMarkers(text), doubled], text).toEqual([false, []]);
      for (const line of kept) expect(text.split(line), text).toHaveLength(2);
      const read = (version) => parseSuiteFile(context, testFile, version);
      const names = (...versions) => versions.flatMap((one) => read(one).tests.map(({ name }) => name));
      expect(names(text).sort()).toEqual([...new Set(names(sides.ours, sides.theirs))].sort());
      for (const { symbol, test } of read(text).own)
        expect(test.imports).toContainEqual(framework.named(symbol)[0]);
    });
    await fc.assert(property, { seed: 17, numRuns: 12 });
  });

  test('a file that both branches began is joined in the order of the source', async () => {
    const { context, mend } = await openMender();
    const ours = await addTests(framework, members, [second]);
    const theirs = await addTests(framework, members, [first]);
    const { text } = await mend({ base: '', ours, theirs });
    const { own } = parseSuiteFile(context, testFile, text);
    expect(
      own.map(({ symbol, test }) => [symbol, test.imports.at(-1).local]),
      text,
    ).toEqual([
      ['first', 'first'],
      ['second', 'second'],
    ]);
  });

  test('where the sides expect different results, neither is chosen', async () => {
    const { context, mend } = await openMender();
    const [base, ours, theirs] = await Promise.all(
      ['1', '20', '30'].map((value) => addTests(framework, [first], [fn('first', { value })])),
    );
    const { text, doubled } = await mend({ base, ours, theirs }, '--diff3');
    expect(doubled).toHaveLength(1);
    const { own } = parseSuiteFile(context, testFile, text);
    expect(own.map(({ test }) => /\b[23]0\b/.exec(test.code)[0])).toEqual(['20', '30']);
  });

  test('a line that a person changed on both sides stays marked, and nothing else does', async () => {
    const { mend } = await openMender();
    const base = await addTests(framework, [first, second], [first, second]);
    const onBranch = async (side, argument) =>
      (await addTests(framework, [first, second, fn(side)], [fn(side)], base)).replace(
        'first(1)',
        `first(${argument})`,
      );
    const { text } = await mend(
      { base, ours: await onBranch('ours', 5), theirs: await onBranch('theirs', 6) },
      '--diff3',
    );
    const { ours, theirs } = readConflict(text);
    expect(theirs).toBe(ours.replace('first(5)', 'first(6)'));
    expect(syntax.list(ours, dialect)).toHaveLength(4);
  });

  test('a file with a marker missing is refused', async () => {
    const { context } = await openMender();
    await expect(mendConflict(context, testFile, '<<<<<<< HEAD\n=======\n')).rejects.toThrow(
      /markers is missing\.\nResolve it by hand/,
    );
  });
});
