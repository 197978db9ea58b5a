import { expect, test } from 'vitest';
import { testSyntax } from '../../../src/languages/javascript/tests/index.js';

test('a CommonJS file mocks a module before it requires anything, since only Babel would move the mock up', () => {
  const mocked = {
    name: 'reads',
    code: "test('reads', () => {\n  expect(load()).toBe(1);\n});",
    imports: [{ module: './load', name: 'load', local: 'load' }],
    support: ["jest.mock('node:fs');"],
  };
  const dialect = { framework: 'jest', modules: 'commonjs', extension: '.js' };
  const text = testSyntax.edit('', { header: "Ghost's tests.", add: [{ test: mocked }] }, dialect);
  expect(text).toMatch(/^\/\/ Ghost's tests\.\s+jest\.mock\('node:fs'\);\s+const \{ load \} = require/);
  expect(testSyntax.list(text, dialect)[0].support).toEqual(mocked.support);
});
