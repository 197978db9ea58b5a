import { expect, test } from 'vitest';
import { openIndex } from '../../../src/analyse/code-index.js';
import { listSymbolTests } from '../../../src/select/symbol-tests.js';
import { samples } from '../../languages/samples/index.js';
import { projectOf } from '../../support/folder.js';

async function testsIn(files, source = Object.keys(files)[0]) {
  const index = await openIndex(projectOf(files));
  await index.loadParsers();
  const found = await listSymbolTests({ index }, source);
  return Object.fromEntries(found.map(({ symbol, tests }) => [symbol, tests.map(({ name }) => name)]));
}

test('counts JavaScript tests inside groups, and not their calls', async () => {
  const found = await testsIn({
    'cart.ts': `export class Cart {
  constructor(private items = [1]) {}
  add(n) { this.items.push(n); return this; }
  get total() { return hidden(this.items); }
}
export class Wishlist { add(n) { return n; } }
export default function tax(n) { return n / 5; }
function hidden(items) { return items.length; }`,
    'cart.test.ts': `import vat, { Cart, Wishlist } from './cart';
describe('cart', () => {
  let cart;
  beforeEach(() => { cart = new Cart(); });
  describe('when empty', () => {
    it('has a total', () => expect(cart.total).toBe(1));
  });
  it.each([1, 2])('adds %i', (n) => {
    new Cart().add(n).add(n);
  });
});
test('taxes', () => {
  expect(vat(5)).toBe(1);
  expect(vat(10)).toBe(2);
});
test('wishes', () => expect(new Wishlist().add(1)).toBe(1));`,
  });
  expect(found).toEqual({
    Cart: ['has a total', 'adds %i'],
    'Cart.constructor': ['adds %i'],
    'Cart.add': ['adds %i'],
    'Cart.total': ['has a total'],
    Wishlist: ['wishes'],
    'Wishlist.add': ['wishes'],
    tax: ['taxes'],
  });
});

test('finds a method on a fixture, and an inherited one, but not one of another class', async () => {
  const found = await testsIn({
    'cart.py':
      'class Cart:\n    def add(self, n):\n        return n\n\n    def clear(self):\n        return 0\n',
    'gift.py': 'from cart import Cart\n\n\nclass GiftCart(Cart):\n    pass\n',
    'conftest.py':
      'import pytest\nfrom cart import Cart\n\n\n@pytest.fixture\ndef cart():\n    return Cart()\n',
    'test_cart.py':
      'class TestCart:\n    def test_add(self, cart):\n        assert cart.add(1) == 1\n\n\ndef test_list():\n    [].clear()\n',
    'test_gift.py': 'from gift import GiftCart\n\n\ndef test_gift():\n    assert GiftCart().add(1) == 1\n',
  });
  expect(found['Cart.add'].sort()).toEqual(['test_add', 'test_gift']);
  expect(found['Cart.clear']).toEqual([]);
});

test('follows a function that its package passes on under another name', async () => {
  const found = await testsIn({
    'shop/tax.py': 'def compute(n):\n    return n\n',
    'shop/__init__.py': 'from .tax import compute as vat\n',
    'test_shop.py': 'import shop\n\n\ndef test_vat():\n    assert shop.vat(1) == 1\n',
  });
  expect(found).toEqual({ compute: ['test_vat'] });
});

test("finds RSpec's examples by the described class", async () => {
  const found = await testsIn({
    'lib/cart.rb': 'class Cart\n  def empty?\n    true\n  end\n\n  def self.rate\n    5\n  end\nend\n',
    'spec/cart_spec.rb': `require_relative '../lib/cart'
RSpec.describe Cart do
  context 'when new' do
    it 'is empty' do
      expect(subject.empty?).to be true
    end
  end
  it('has a rate') { expect(described_class.rate).to eq 5 }
end
`,
  });
  expect(found).toMatchObject({ 'Cart.empty?': ['is empty'], 'Cart.rate': ['has a rate'] });
});

test("finds the tests in Rust's inline module", async () => {
  const found = await testsIn({
    'src/lib.rs': `pub fn tax(n: u32) -> u32 { rate() * n }
fn rate() -> u32 { 5 }
fn unused() -> u32 { 1 }

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn taxes() {
        assert_eq!(tax(1), 5);
        assert_eq!(tax(2), 2 * super::rate());
    }
}
`,
    'Cargo.toml': '[package]\nname = "shop"\nversion = "0.1.0"\n',
  });
  expect(found).toEqual({ tax: ['taxes'], rate: ['taxes'] });
});

test.each(samples.filter(({ files }) => Object.keys(files).some((path) => /test|spec/i.test(path))))(
  "finds the person's test in the $name sample",
  async ({ files }) => {
    const source = Object.keys(files).find(
      (path) => /(^|\/)cart\.\w+$/i.test(path) && !path.includes('tests/'),
    );
    const found = Object.entries(await testsIn(files, source));
    expect(found.find(([symbol]) => /total$/i.test(symbol))[1]).toHaveLength(1);
  },
);
