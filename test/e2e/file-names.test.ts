import { expect, test } from 'vitest';
import { createProject, eventsOf } from '../support/ghost.js';
import { install } from '../support/runners.js';

test.each([
  ['vitest', 'vitest', '100%', '/100%'],
  ['tsx --test', 'tsx', 'a#b%', '/a%23b%25'],
])(
  'under %s, a file with a percent sign or a hash in its name gets a test that imports it',
  async (script, tool, name, spelt) => {
    const project = await createProject({
      'package.json': JSON.stringify({ type: 'module', scripts: { test: script } }),
      [`src/${name}.ts`]: 'export function twice(n: number) {\n  return n * 2;\n}\n',
    });
    install(project.root, tool);
    const [{ kept, testFile }] = eventsOf(await project.run(['generate']), 'tests');
    expect(kept).toBeGreaterThan(0);
    expect(project.read(testFile)).toContain(`${spelt}';`);
  },
);
