import { join } from 'node:path';
import { ghostRoot } from '../../../src/project/shipped.js';
import { runtimeVariables } from '../../support/runtimes.js';
import { nodeSample } from './node.js';

const needs = [join(ghostRoot, '.cache/runtimes/installed')];
const bun = nodeSample('bun', {
  header: "import { describe, it } from 'bun:test';",
  script: 'bun test',
  needs,
});
const deno = nodeSample('deno', { header: 'const it = Deno.test;', script: 'deno test', needs });

export const samples = [
  {
    ...bun,
    get env() {
      return runtimeVariables();
    },
  },
  {
    ...deno,
    get env() {
      return runtimeVariables();
    },
    files: {
      ...deno.files,
      'test/mixed.test.js': `Deno.test('adds [one]', () => {});
Deno.test('adds [one] twice', () => {});
Deno.test('removes', () => { throw new Error('not yet'); });`,
    },
    passes: ['adds [one]'],
    namesake: ['adds [one] twice'],
    fails: ['removes'],
  },
];
