import { install } from '../../support/runners.js';

export function nodeSample(name, { header, script, prepare, needs = [] }) {
  const top = `${header}\n`;
  return {
    name,
    needs,
    files: {
      'package.json': JSON.stringify({ scripts: { test: script } }),
      'test/mixed.test.js': `${top}describe('Cart (new)', () => {
  it('adds [one]', () => {});
  it('adds [one] twice', () => {});
  it('removes', () => { throw new Error('not yet'); });
});`,
      'test/other.test.js': `${top}it('stands alone', () => {});`,
      'test/unloadable.test.js': `${top}throw new Error('no settings');`,
      'src/cart.js': '',
    },
    prepare,
    mixed: 'test/mixed.test.js',
    passes: ['Cart (new)', 'adds [one]'],
    namesake: ['Cart (new)', 'adds [one] twice'],
    fails: ['Cart (new)', 'removes'],
    other: 'test/other.test.js',
    unloadable: 'test/unloadable.test.js',
    support: 'src/cart.js',
  };
}

export const samples = [
  nodeSample('vitest', {
    header: "import { describe, it } from 'vitest';",
    script: 'vitest',
    prepare: (root) => install(root, 'vitest'),
  }),
  nodeSample('jest', { header: '', script: 'jest', prepare: (root) => install(root, 'jest') }),
  nodeSample('mocha', { header: '', script: 'mocha', prepare: (root) => install(root, 'mocha') }),
  nodeSample('node:test', {
    header: "const { describe, it } = require('node:test');",
    script: 'node --test',
  }),
];
