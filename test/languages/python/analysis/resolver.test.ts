import { expect, test } from 'vitest';
import { createResolver } from '../../../../src/languages/python/analysis/resolver.js';
import { createFolder } from '../../../support/folder.js';

const files = new Set([
  'flat.py',
  'conftest.py',
  'tests/conftest.py',
  'tests/test_a.py',
  'tests/support.py',
  'scripts/run.py',
  'scripts/steps.py',
  'src/shop/__init__.py',
  'src/shop/cart.py',
  'src/shop/types.py',
  'src/shop/tax/__init__.py',
  'src/shop/tax/eu.py',
  'src/space/plugin.py',
  'libs/core/core/__init__.py',
  'libs/mail/src/acme/mail/send.py',
  'services/api/app/main.py',
  'services/api/app/db.py',
]);

test.each([
  ['tests/test_a.py', 'flat', undefined, 'flat.py'],
  ['tests/test_a.py', 'support', undefined, 'tests/support.py'],
  ['tests/test_a.py', 'shop.cart', 'total', 'src/shop/cart.py'],
  ['tests/test_a.py', 'shop', 'cart', 'src/shop/cart.py'],
  ['tests/test_a.py', 'shop', 'VERSION', 'src/shop/__init__.py'],
  ['tests/test_a.py', 'space', 'plugin', 'src/space/plugin.py'],
  ['scripts/run.py', 'steps', undefined, 'scripts/steps.py'],
  ['src/shop/tax/eu.py', '..cart', undefined, 'src/shop/cart.py'],
  ['src/shop/tax/__init__.py', '.', 'eu', 'src/shop/tax/eu.py'],
  ['src/shop/cart.py', 'types', undefined, undefined],
  ['flat.py', '...above', undefined, undefined],
  ['services/api/app/main.py', 'app.db', undefined, 'services/api/app/db.py'],
  ['services/api/app/main.py', 'core', undefined, 'libs/core/core/__init__.py'],
  ['services/api/app/main.py', 'acme.mail', 'send', 'libs/mail/src/acme/mail/send.py'],
])('in %s, from %s import %s is %s', (from, specifier, name, expected) => {
  expect(createResolver(createFolder(), files).resolve(from, { specifier, bindings: [] }, name)).toBe(
    expected,
  );
});

test('a module loads its packages, and a test its conftest files', () => {
  const resolver = createResolver(createFolder(), files);
  expect(resolver.implied('src/shop/tax/eu.py')).toEqual([
    'src/shop/tax/__init__.py',
    'src/shop/__init__.py',
  ]);
  expect(resolver.implied('tests/test_a.py')).toEqual(['tests/conftest.py', 'conftest.py']);
});
