import { expect, test } from 'vitest';
import { findReadLanguage } from '../../src/languages/registry.js';
import { listRecordedNames } from '../../src/select/map/runtime-names.js';

const source = `export const Row = memo(() => 1);
export const total = async (n) => n;
export class Cart { clear = () => 1; }
`;
/** As swc and Babel compile it: each export has a getter of its name, and the field is set in the constructor. */
const recorded = ['Row', 'total', 'Cart', '(anonymous)'];

test.each([
  ['Row', ['Row', '(anonymous)']],
  ['total', ['total']],
  ['Cart.clear', ['Cart', '(anonymous)']],
])('a call of %s is reported as one of %j', async (name, expected) => {
  const { model } = (await findReadLanguage('cart.js').analysis()).parse('cart.js', source);
  const symbol = model.symbols.find((one) => one.name === name);
  expect(listRecordedNames(symbol, model, recorded)).toEqual(expected);
});
