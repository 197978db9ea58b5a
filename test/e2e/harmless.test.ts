import { expect, test } from 'vitest';
import { createProject, eventsOf } from '../support/ghost.js';
import { install } from '../support/runners.js';

const projects = {
  py: {
    'files.py': `import os, shutil

def clean(folder: str = "data") -> bool:
    """
    >>> clean()
    False
    """
    if os.path.isdir(folder):
        shutil.rmtree(folder)
        return True
    return False
`,
    'stale.py': 'import os, shutil\nif os.path.isdir("data"):\n    shutil.rmtree("data")\n',
    'prices.py': 'import stale\n\ndef double(n: int) -> int:\n    return n * 2\n',
    'settings.py': 'open("app.log", "a").close()\n\ndef triple(n: int) -> int:\n    return n * 3\n',
    'conftest.py': 'import settings\n',
  },
  ts: {
    'files.ts': `import { existsSync, rmSync } from 'node:fs';

/** @example clean() // => false */
export function clean(folder = 'data'): boolean {
  if (!existsSync(folder)) return false;
  rmSync(folder, { recursive: true });
  return true;
}
`,
    'stale.ts':
      "import fs from 'node:fs';\nif (fs.existsSync('data')) fs.rmSync('data', { recursive: true });\n",
    'prices.ts': "import './stale.js';\nexport const double = (n: number): number => n * 2;\n",
    'settings.ts':
      "import fs from 'node:fs';\nfs.appendFileSync('app.log', '');\nexport const triple = (n: number): number => n * 3;\n",
    'vitest.setup.ts': "import './settings.js';\n",
    'vitest.config.js': "export default { test: { setupFiles: ['vitest.setup.ts'] } };\n",
    'package.json': JSON.stringify({ type: 'module', scripts: { test: 'vitest' } }),
  },
};

test.each(Object.keys(projects))(
  'no test could delete a real folder, by a default path or by an import, in .%s files',
  async (extension) => {
    const project = await createProject(projects[extension]);
    if (extension === 'ts') install(project.root, 'vitest');
    const [files, prices, settings] = ['files', 'prices', 'settings'].map((name) => `${name}.${extension}`);

    const ran = await project.run(['generate', files, prices, settings]);

    const written = eventsOf(ran, 'tests').filter(({ kept }) => kept > 0);
    // What the set-up does for every test is not the doing of a new one.
    expect(written.map(({ file }) => file).sort()).toEqual([files, settings]);
    const tests = project.read(written.find(({ file }) => file === files).testFile);
    expect(tests).toMatch(/clean\(\w/);
    expect(tests).not.toContain('clean()');
    expect(eventsOf(ran, 'skipped')).toMatchObject([
      {
        file: prices,
        reason: expect.stringMatching(
          /^when stale\.\w+ is imported, it looks at data, .*\n.*into a function/,
        ),
      },
    ]);
  },
);
