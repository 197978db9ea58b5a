import { expect, test } from 'vitest';
import { refuseIdleTests } from '../../src/gate/idle-tests.js';
import { measureStrength } from '../../src/gate/strength.js';
import { targetOf } from '../support/target.js';

/** Each row is a symbol, the set-up, an expression and its value. Gives the expressions of those that are left. */
async function listKept(target, rows, tested = []) {
  const find = (name) => target.source.symbols.find((symbol) => symbol.name === name);
  const candidates = rows.map(([name, setup, expression, value], at) => {
    const symbol = find(name);
    const { imports } = target.syntax.reach({ symbol, placement: target.placement });
    const found = { imports, setup, expression, expected: { kind: 'equals', value } };
    const written = target.syntax.fromCase(`case ${at}`, found, target.placement.dialect);
    return { symbol, basis: 'inferred', case: found, test: written };
  });
  const strengths = await measureStrength(target, candidates);
  const measured = candidates.map((one, at) => ({ ...one, strength: strengths[at] }));
  const kept = await refuseIdleTests(target, measured, new Set(tested.map(find)), () => {});
  return kept.map((one) => one.case.expression);
}

test('refuses a Python test that passes without the body, and keeps one that expects nothing beside one that does not', async () => {
  const target = await targetOf({
    'carts.py': `def find(items, wanted):
    """The item, if it is there."""
    for item in items:
        if item == wanted:
            return item


def rename(cart, key, name):
    cart[key] = name
`,
  });
  const missing = ['find', [], 'find([1], 2)', 'None'];
  const renaming = ['cart = {"name": "a", "size": 1}', 'rename(cart, "name", "b")'];
  const rows = [
    missing,
    ['find', [], 'find([1], 1)', '1'],
    ['rename', renaming, 'cart["size"]', '1'],
    ['rename', renaming, 'cart["name"]', '"b"'],
  ];
  expect(await listKept(target, rows)).toEqual(['find([1], 2)', 'find([1], 1)', 'cart["name"]']);
  expect(await listKept(target, [missing])).toEqual([]);
  expect(await listKept(target, [missing], ['find'])).toEqual(['find([1], 2)']);
});

test('empties an arrow function in TypeScript', async () => {
  const target = await targetOf({
    'carts.ts': 'export const rename = (cart: { name: string }, name: string) => (cart.name = name);\n',
    'package.json': '{ "type": "module" }',
  });
  const renaming = ["const cart = { name: 'a', size: 1 };", "rename(cart, 'b');"];
  const rows = [
    ['rename', renaming, 'cart.size', '1'],
    ['rename', renaming, 'cart.name', "'b'"],
  ];
  expect(await listKept(target, rows)).toEqual(['cart.name']);
});
