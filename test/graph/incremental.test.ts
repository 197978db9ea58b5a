import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openIndex } from '../../src/analyse/code-index.js';
import { projectOf, writeFiles } from '../support/folder.js';

const worlds = {
  JavaScript: {
    paths: ['a.ts', 'a.js', 'b.ts', 'b/index.ts', 'src/c.ts', 'src/settings.ts', 'src/main.ts'],
    lines: [
      "import { f } from './a.js';",
      "export * from './b';",
      "export * from '../a';",
      "import { f } from '@/c';",
      "export { f } from 'config';",
      "import { f } from 'shop';",
      'export function f() {}',
      'export const g = () => f();',
    ],
  },
  Python: {
    paths: [
      'a.py',
      'p.py',
      'p/__init__.py',
      'p/a.py',
      'p/b.py',
      'src/q/b.py',
      'x/src/a.py',
      'conftest.py',
      'p/test_a.py',
    ],
    lines: [
      'from a import f',
      'from p import a',
      'from . import b',
      'from .a import *',
      'from q.b import f',
      'import p',
      'def f(): pass',
      'def g(): f(); a.f(); p.b.f()',
    ],
  },
};

const manifests = {
  'package.json': '{ "name": "shop", "main": "dist/main.js" }',
  'tsconfig.json':
    '{ "compilerOptions": { "paths": { "@/*": ["./src/*"], "config": ["./src/settings.ts"] } } }',
};

const stateOf = ({ graph }) => ({
  files: graph.files(),
  edges: graph.edges(),
  reach: graph.files().map(({ path }) => [graph.dependencies(path), graph.dependents(path)]),
});

test.each(Object.keys(worlds))(
  'after any edits, renames and deletions the %s graph equals one built afresh, and so does that of a restart',
  async (name) => {
    const path = fc.constantFrom(...worlds[name].paths);
    const write = fc.record({ path, lines: fc.subarray(worlds[name].lines) });
    const step = fc.oneof(write, write, fc.record({ path, to: path }), fc.record({ path }));
    const holds = async (steps) => {
      const project = projectOf(manifests);
      const index = await openIndex(project, { keeps: true });
      const at = (file) => join(project.root, file);
      for (const [{ path, lines, to }, compares] of steps) {
        if (lines) writeFiles(project.root, { [path]: lines.join('\n') });
        else if (!to) rmSync(at(path), { force: true });
        else if (existsSync(at(path))) {
          mkdirSync(dirname(at(to)), { recursive: true });
          renameSync(at(path), at(to));
        }
        for (const changed of [path, to ?? path]) await index.update(changed);
        if (compares) expect(stateOf(index)).toEqual(stateOf(await openIndex(project)));
      }
      const afresh = stateOf(await openIndex(project));
      expect(stateOf(index)).toEqual(afresh);
      expect(stateOf(await openIndex(project, { keeps: true }))).toEqual(afresh);
    };
    const steps = fc.array(fc.tuple(step, fc.boolean()), { minLength: 8, maxLength: 16 });
    await fc.assert(fc.asyncProperty(steps, holds), { seed: 7, numRuns: 15 });
  },
);
