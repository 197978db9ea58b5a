import { expect, test } from 'vitest';
import { findComments } from '../../../src/languages/python/comments.js';
import { findLanguage } from '../../../src/languages/registry.js';

const comments = (count, indent = '') =>
  `${indent}# it's one line of many, which nobody reads\n`.repeat(count);
const parse = async (text) => (await findLanguage('a.py').analysis()).parse('a.py', text);

test.each([
  ['between functions', (run) => `def a():\n    return 1\n${run('')}def b():\n    return 2\n`],
  ['in a body', (run) => `def a():\n    x = 1\n${run('    ')}    return x\ndef b():\n    return 2\n`],
])('many thousand comment lines %s are read at once, and change nothing', async (_, write) => {
  const describe = ({ model }) => model.symbols.map(({ name, codeHash }) => [name, codeHash]);
  const text = write((indent) => comments(10_000, indent));
  const before = process.cpuUsage();
  const parsed = await parse(text);
  expect(findComments('a.py', text)).toHaveLength(10_000);
  // Minutes, if each comment is read on to the end of the run.
  expect(process.cpuUsage(before).user / 1e6).toBeLessThan(10);
  expect(describe(parsed)).toEqual(describe(await parse(write(() => ''))));
  expect(parsed.model.symbols[1].span.line).toBe(text.split('\n').length - 2);
});

test('lines of a string that look like comments stay in it', async () => {
  const { model } = await parse(`def a():\n    """Start.\n${comments(100, '    ')}    """\n    return 1\n`);
  expect(model.symbols[0].docs).toBe(`Start.\n${comments(100)}`.trim());
});
