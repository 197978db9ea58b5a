// The same function is saved in a package with a suite of some size. Every test loads it, through the package's index.
import { startDaemon } from '../daemon.js';
import { installedGhost, scratchFolder, writeFiles } from '../installed.js';
import { medianOf, timeSave } from '../latency/saves.js';
import { megabytesOf } from '../processes.js';
import { pythonShop, type Shop, typescriptShop } from '../shop.js';

export interface GrowingPackage {
  shop: Shop;
  files: Record<string, string>;
  source: string;
  text(revision: number): string;
  /** The path and text of a test file, each of whose tests calls `name`. */
  writeTests(file: string, name: string, count: number): [string, string];
}

const testsPerFile = 25;
const countTo = (length: number) => Array.from({ length }, (_, at) => at);

export const typescriptPackage: GrowingPackage = {
  shop: typescriptShop,
  files: {
    'package.json': JSON.stringify({ type: 'module', scripts: { test: 'vitest' } }),
    'src/index.ts': "export * from './prices.js';\n",
  },
  source: 'src/prices.ts',
  text: (revision) => `export function gross(net: number): number {
  const revision = ${revision};
  return net * 2;
}

export function fee(total: number): number {
  return total * 2;
}
`,
  writeTests: (file, name, count) => [
    `test/${file}.test.ts`,
    [
      `import { expect, test } from 'vitest';\nimport { ${name} } from '../src/index.js';`,
      ...countTo(count).map(
        (at) => `test('${name} of ${at}', () => expect(${name}(${at})).toBe(${2 * at}));`,
      ),
    ].join('\n'),
  ],
};

export const pythonPackage: GrowingPackage = {
  shop: pythonShop,
  files: {
    'pytest.ini': '[pytest]\npythonpath = .\ntestpaths = tests\n',
    'shop/__init__.py': 'from .prices import fee, gross\n',
  },
  source: 'shop/prices.py',
  text: (revision) => `def gross(net: int) -> int:
    revision = ${revision}
    return net * 2


def fee(total: int) -> int:
    return total * 2
`,
  writeTests: (file, name, count) => [
    `tests/test_${file}.py`,
    [
      `from shop import ${name}`,
      ...countTo(count).map((at) => `def test_${name}_of_${at}():\n    assert ${name}(${at}) == ${2 * at}\n`),
    ].join('\n'),
  ],
};

/** One file of the suite tests the function that is edited, and the others its neighbour. */
export async function measureSuiteSize(ghost: string, growing: GrowingPackage, tests: number) {
  const root = scratchFolder('suite-size');
  const testFiles = countTo(tests / testsPerFile).map((at) =>
    growing.writeTests(`part${at}`, at === 0 ? 'gross' : 'fee', testsPerFile),
  );
  writeFiles(root, {
    ...growing.files,
    ...Object.fromEntries(testFiles),
    [growing.source]: growing.text(0),
    'ghost.toml': '[watcher]\nwrite_tests = false\n',
  });
  await growing.shop.install(root);
  await (await installedGhost(ghost))(root, 'check');

  const daemon = startDaemon(ghost, root);
  await daemon.next('ready');
  let revision = 0;
  const latency = await medianOf(9, () => timeSave(daemon, root, [growing.source, growing.text(++revision)]));
  const megabytes = megabytesOf(daemon.pid, 'VmHWM');
  await daemon.stop();
  return { 'Save to checked, ms': Math.round(latency), 'Daemon, peak MB': Math.round(megabytes) };
}
