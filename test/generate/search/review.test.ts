import { expect, test } from 'vitest';
import { testName } from '../../../src/languages/python/tests/test-function.js';
import { expectToPass, exploreAll, targetOf } from '../../support/target.js';

test('names each test for its outcome and its kind of input, and spells out no made-up value', async () => {
  const target = await targetOf({
    'names.js': `/** Converts a title to a slug. */
export function slugify(title) {
  if (typeof title !== 'string') throw new TypeError('a title is a text');
  const trimmed = title.trim();
  if (trimmed.length === 0) throw new Error('Nothing to convert');
  return trimmed.toLowerCase().split(' ').join('-');
}

export function indexOfTag(tags, wanted) {
  for (let at = 0; at < tags.length; at++) if (tags[at].toLowerCase() === wanted) return at;
  return -1;
}
`,
    'package.json': '{ "type": "module" }',
  });
  const found = await exploreAll(target);

  expect(found.slugify.names).toEqual(
    expect.arrayContaining([
      'slugify converts a title to a slug',
      'slugify throws TypeError when title is not a string',
      'slugify throws "Nothing to convert"',
    ]),
  );
  expect(found.indexOfTag.lines[0]).toMatch(/=> \d$/);
  expect([...found.slugify.names, ...found.indexOfTag.names].join()).not.toMatch(/apple|pear|Hello|, case/i);
  await expectToPass(target, found);
});

test('records no accident and no spelling, and tests a value that is neither zero nor only unequal', async () => {
  const target = await targetOf({
    'spans.py': `import re


def fill(template: str, values: dict[str, str]) -> str:
    for key in values:
        template = template.replace(key, values[key], 1)
    return template


def patterns(width: int):
    return [re.compile("a" * width)]


class Span:
    def __init__(self, days=0):
        self.days = days

    def __eq__(self, other):
        return self.days == other.days

    def __neg__(self):
        return Span(-self.days)
`,
  });
  const found = await exploreAll(target);

  expect(found.fill.lines.join()).not.toContain('"": ');
  expect(found.patterns.lines.join()).not.toContain('repr(');
  expect(found['Span.__neg__'].lines).toEqual(['span = Span(3) vars(-span) => {"days": -3}']);
  expect(found['Span.__eq__'].lines).toContain('span = Span(3) (span == Span(3)) => True');
  await expectToPass(target, found);
});

test('passes an operator nothing more than it can take, and sees a call of the base class for what it is', async () => {
  const target = await targetOf({
    'caches.py': `class Store:
    def __init__(self):
        self.items = {"a": 1}

    def clear(self):
        self.items.clear()


class Cache(Store):
    def __getitem__(self, key: str, fallback=0):
        return self.items.get(key, fallback)

    def clear(self):
        Store.clear(self)
        self.hits = 0
`,
  });
  const found = await exploreAll(target, ['Cache.__getitem__', 'Cache.clear']);
  expect(found['Cache.__getitem__'].lines.length).toBeGreaterThan(0);
  for (const line of found['Cache.__getitem__'].lines) expect(line).toMatch(/ cache\["[^"]*"\] => /);
  expect(found['Cache.clear'].lines[0]).toMatch(/cache\.clear\(\) cache\.hits => 0$/);
});

test('cuts a long Python name before a clause, and never after a word that leads on', () => {
  expect(
    testName('ShoppingCart.remove_item updates total when quantity is zero after add and apply_discount'),
  ).toBe('test_shopping_cart_remove_item_updates_total_when_quantity_is_zero_after_add');
  expect(testName(`${'very '.repeat(12)}long name of the unbelievably long kind`)).toMatch(/_long_name$/);
});
