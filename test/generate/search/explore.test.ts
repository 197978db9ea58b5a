import { expect, test } from 'vitest';
import { expectToPass, exploreAll, exploreSymbol, fixtureTarget, targetOf } from '../../support/target.js';

test('builds TypeScript inputs from types and constants, and names each case', async () => {
  const target = await fixtureTarget('typescript', 'src/shop.ts');
  const functions = ['shippingCost', 'priceFor', 'convert', 'countNodes', 'countWhere', 'lookUp', 'countTo'];
  const found = await exploreAll(target, [...functions, 'bonusOf', 'sortInPlace', 'Cart.add', 'Cart.total']);

  expect(found.shippingCost.lines).toEqual(
    expect.arrayContaining(['shippingCost(50) => 0', 'shippingCost(-1) => raises RangeError']),
  );
  expect(found.shippingCost.names).toContain('shippingCost throws RangeError when total is negative');
  expect(found.priceFor.lines).toEqual([
    "priceFor({ name: 'Ada', price: 20 }, Tier.Basic) => 25",
    "priceFor({ name: 'Ada', price: 20 }, Tier.Gold) => 23",
    "priceFor({ name: 'Ada', price: 20, taxFree: true }, Tier.Basic) => 20",
  ]);
  expect(found.convert.lines).toContain("convert(701, 'g', 'up') => 1000");
  expect(found.bonusOf.lines).toEqual([
    'bonusOf({ tier: Tier.Basic }) => 0',
    expect.stringMatching(/^bonusOf\(\{ tier: Tier.Gold, years: (\d+) \}\) => \1$/),
  ]);
  expect(found.countNodes.lines[0]).toMatch(/children: \[\{.* => 3$/);
  expect(found.lookUp.lines).toContain("await lookUp(new Map(), 'apple') => -1");
  expect(found.sortInPlace.lines).toEqual([
    'const values = [5, 3, 8]; sortInPlace(values); values => [3, 5, 8]',
  ]);
  expect(found['Cart.add'].lines[0]).toMatch(/cart\.add\(.*\); cart\.total => 30$/);
  expect(found['Cart.total'].names).toEqual([expect.stringMatching(/^Cart\.total returns \d+ after add$/)]);
  for (const { names } of Object.values(found))
    expect(names.length).toSatisfy((count) => count > 0 && count <= 8);
  expect((await exploreSymbol(target, 'convert')).lines).toEqual(found.convert.lines);
  await expectToPass(target, found);
});

test('says why a function gets no test', async () => {
  const target = await fixtureTarget('typescript', 'src/shop.ts');
  const reasons = {
    nextTicket: 'its result changes from one call to the next',
    branchName: 'it runs other programs',
    widthOf: 'no value can be built for its parameter element (HTMLElement)',
    withTax: 'it is not exported, so it is tested through its callers',
  };
  for (const [name, reason] of Object.entries(reasons)) {
    expect(await exploreSymbol(target, name)).toMatchObject({ candidates: [], reason });
  }
  const signal = AbortSignal.abort(new Error('a newer save'));
  await expect(
    exploreSymbol(
      { ...target, runEnvironment: { ...target.runEnvironment, signal } },
      target.source.symbols[0].name,
    ),
  ).rejects.toThrow('a newer save');
});

test('says so when the module cannot be imported', async () => {
  const target = await targetOf({
    'broken.py': 'raise RuntimeError("no settings")\n\ndef one():\n    return 1\n',
  });
  expect((await exploreSymbol(target, 'one')).reason).toMatch(/cannot be imported .*no settings/);
});

test('infers untyped JavaScript parameters, and records nothing outside their domain', async () => {
  const target = await fixtureTarget('javascript', 'loose.js');
  const found = await exploreAll(target, [
    'slugify',
    'average',
    'orderTotal',
    'initial',
    'countDown',
    'version',
  ]);

  for (const line of found.slugify.lines) expect(line).toMatch(/^slugify\('/);
  expect(found.slugify.lines[0]).toBe("slugify('Hello World') => 'hello-world'");
  expect(found.average.lines).toEqual([expect.stringMatching(/^average\(\[5, 3, 8\]\) => 5\.33/)]);
  expect(found.orderTotal.lines[0]).toMatch(/lines: \[\{ price: 20, quantity: 5 \}.* => 190$/);
  expect(found.initial.lines).toContain('initial(null) => raises TypeError');
  expect(found.countDown.lines[0]).toBe('countDown(5) => 2');
  expect(found.countDown.lines.join()).not.toMatch(/\(-|raises/);
  expect(found.version.reason).toBe('it runs other programs');
  expect((await exploreSymbol(target, 'twice', ["twice('ab')"])).lines).toEqual(["twice('ab') => 'abab'"]);
});

test('builds Python inputs from annotations and use, and checks changed state', async () => {
  const target = await fixtureTarget('python', 'shop/orders.py');
  const functions = ['shipping_cost', 'discount', 'order_total', 'distance', 'twice', 'initials', 'share'];
  const found = await exploreAll(target, [...functions, 'badge', 'uptime', 'save', 'Account.withdraw']);

  expect(found.shipping_cost.lines).toContain('shipping_cost(50, express=False) => 0');
  expect(found.discount.lines).toContain('discount(Customer(name="Ada", tier=Tier.GOLD)) => 10');
  expect(found.discount.names).toContainEqual(
    expect.stringMatching(/^test_discount_returns_\d+_when_season_is_sale$/),
  );
  expect(found.order_total.lines[0]).toMatch(/^order_total\(\[\{"price": 20, "quantity": 5\}.* => 190$/);
  expect(found.distance.lines[0]).toMatch(/^distance\(Point\(x=5, y=3\), Point/);
  expect(found.twice.lines[0]).toBe('twice(lambda x: x * 2, 1) => 4');
  expect(found.initials.lines).toEqual(['initials("Hello World") => "HW"']);
  expect(found.badge.lines).toEqual(['badge(Tier.GOLD) => "gold"']);
  expect(found.share.lines).toEqual(['share(amount=20, people=5) => 4.0']);
  expect(found.uptime.reason).toBe('it runs other programs');
  expect(found.save.lines[0]).toContain('tmp_path');
  const withdraw = found['Account.withdraw'];
  expect(withdraw.lines[0]).toBe('account = Account(100) account.withdraw(30) account.balance => 70');
  expect(withdraw.names).toContain('test_account_withdraw_raises_value_error_when_amount_exceeds_balance');
  const mutants = target.instrumented.mutants.filter(({ symbol }) => symbol === 'Account.withdraw');
  expect(new Set(withdraw.candidates.flatMap(({ strength }) => strength.kills))).toEqual(
    new Set(mutants.map(({ id }) => id)),
  );
  await expectToPass(target, found);
});

test('passes a subclass where a parameter is of an abstract class', async () => {
  const target = await targetOf({
    'stores.py': `from abc import ABC, abstractmethod


class Store(ABC):
    @abstractmethod
    def size(self) -> int: ...


class Fixed(Store):
    def size(self) -> int:
        return 2


def doubled(store: Store) -> int:
    return store.size() * 2
`,
  });
  expect((await exploreSymbol(target, 'doubled')).lines).toEqual(['doubled(Fixed()) => 4']);
});

test('records no test of an optional dependency that is missing, and says what to install', async () => {
  const target = await targetOf({
    'bills.py': `def to_pdf(pages: int):
    if pages <= 0:
        return
    raise ImportError("Bills require reportlab, which is not installed")
`,
  });
  const { lines, reason } = await exploreSymbol(target, 'to_pdf');
  expect(lines).toEqual([]);
  expect(reason).toContain('An optional dependency is missing: Bills require reportlab');
});
