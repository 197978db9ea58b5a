import { expect, test } from 'vitest';
import { brokenPromise } from '../../src/judge/model/same-promise.js';
import { languages } from '../../src/languages/registry.js';

/** How each language says that there is no `summ`. */
const errors = {
  javascript: ['summ is not defined', 'cart.summ is not a function'],
  python: ["name 'summ' is not defined", "'Cart' object has no attribute 'summ'"],
  go: ['undefined: summ', 'cart.summ undefined (type Cart has no field or method summ)'],
  java: ['cannot find symbol\n symbol: method summ()'],
  kotlin: ['Unresolved reference: summ', "unresolved reference 'summ'."],
  rust: ['cannot find function `summ` in this scope', 'no method named `summ` found for struct `Cart`'],
  ruby: ["undefined method 'summ' for an instance of Cart"],
  php: ['Call to undefined method Cart::summ()', 'Call to undefined function summ()'],
};

async function allowsRenaming(id, error) {
  const { misnames } = await languages.find((language) => language.id === id).testSyntax();
  const check = (actual) => [{ actual, matcher: 'equals', expected: '9', effective: true }];
  return !brokenPromise(check('cart.summ()'), check('cart.sum()'), { may: 'call', error, misnames });
}

test.each(languages.map(({ id }) => id))('a heal may mend the name that %s does not know', async (id) => {
  for (const error of errors[id]) expect(await allowsRenaming(id, error), error).toBe(true);
});

test.each(['javascript', 'python'])("an error in a compiler's words frees no name in %s", async (id) => {
  const { javascript, python, ...others } = errors;
  for (const error of ['cannot find the summ of an empty cart', ...Object.values(others).flat()])
    expect(await allowsRenaming(id, error), error).toBe(false);
});
