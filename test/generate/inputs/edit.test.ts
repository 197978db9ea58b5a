import { expect, test } from 'vitest';
import { readEdit } from '../../../src/generate/inputs/edit.js';
import { Random } from '../../../src/generate/inputs/random.js';
import { drawFromRegExps } from '../../../src/generate/inputs/regexp-samples.js';
import { parseBytes } from '../../../src/languages/parse-bytes.js';

async function editOf(file, before, now) {
  return readEdit(await parseBytes(file, Buffer.from(before)), await parseBytes(file, Buffer.from(now)));
}

const level = `def level(word, strict):
    if word == "BEGIN":
        return 10
    if strict and word in ("WORK", "TRAN"):
        return 20
    return 30


def other():
    return "apart"
`;

test('an edit offers first the constants that only one version has, and none of code that is as it was', async () => {
  const now = level.replace('"WORK", "TRAN"', '"WORK",');
  for (const text of [now, `\uFEFF${now.replaceAll('\n', '\r\n')}`]) {
    const edit = await editOf('level.py', level, text);
    expect(edit).toMatchObject({ lines: { before: [4], now: [4] }, constants: ['TRAN', 'WORK'] });
    expect(edit.nearby).toEqual(['BEGIN', 10, 20, 30]);
    expect(edit.names).toContain('strict');
  }
});

test('where lines only went, the line that follows them stands for the edit', async () => {
  const edit = await editOf(
    'level.py',
    level,
    level.replace('    if word == "BEGIN":\n        return 10\n', ''),
  );
  expect(edit.lines).toEqual({ before: [2, 3], now: [2] });
});

test('the two forms of an edited pattern give texts that only one of them matches', async () => {
  const [old, fresh] = [/^(\d+)(px|em|rem)?(?: (top|left))?$/, /^(\d+)(px|em)?(?: (top|left|end))?$/];
  const write = (pattern) => `export const isSize = (text) => ${pattern}.test(text) || 4 / 2 / 1;\n`;
  const { patterns } = await editOf('size.js', write(old), write(fresh));
  expect(patterns).toEqual([old.source, fresh.source]);
  const texts = drawFromRegExps(patterns, new Random(1));
  expect(texts.some((text) => old.test(text) && !fresh.test(text))).toBe(true);
  expect(texts.some((text) => !old.test(text) && fresh.test(text))).toBe(true);
});
