import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { findObjection } from '../../src/gate/inspect.js';
import { extractCode } from '../../src/generate/model/read-tests.js';
import { brokenPromise } from '../../src/judge/model/same-promise.js';
import { targetOf } from '../support/target.js';

const real = JSON.parse(
  readFileSync(new URL('../fixtures/replies/qwen2.5-coder-1.5b.json', import.meta.url), 'utf8'),
);

function testsIn({ syntax, source, placement }, name, reply) {
  const symbol = source.symbols.find((one) => one.name === name);
  return syntax
    .extract(extractCode(reply), { symbol, placement })
    .tests.map(({ test }) => ({ test, symbol }));
}

test('refuses the tests in which a small model compared a value with itself', async () => {
  const target = await targetOf({
    'parcel.py': 'class Parcel:\n    def __init__(self, grams, fragile):\n        self.grams = grams\n',
  });
  const objections = testsIn(target, 'Parcel', real.parcel.write).map((one) => findObjection(target, one));
  expect(objections.slice(0, 3)).toEqual([
    'it asserts nothing that can fail',
    'it asserts nothing that can fail',
    undefined,
  ]);
});

test('refuses the heal in which a small model swapped the input, and takes the one in which it did not', async () => {
  const target = await targetOf({
    'src/price.ts':
      'export class Money {\n  constructor(readonly cents: number) {}\n}\nexport const isFree = (price: Money) => price.cents === 0;\n',
    'package.json': '{}',
  });
  const checksIn = (reply) =>
    target.syntax.assertions(testsIn(target, 'isFree', reply)[0].test, target.placement.dialect);
  const [ten, , minusTen] = checksIn(real.isFree.write);
  const licence = { may: 'call', error: 'Money is not defined', misnames: target.syntax.misnames };
  expect(brokenPromise([ten], checksIn(real.isFree.healThatSwapsTheInput), licence)).toMatch(
    /no longer checks/,
  );
  expect(brokenPromise([minusTen], checksIn(real.isFree.healThatKeepsIt), licence)).toBeUndefined();
});
