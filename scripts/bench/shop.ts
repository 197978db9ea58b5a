import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { installedGhost, writeFiles } from './installed.js';
import { nodeTools, pythonTools } from './tools.js';

/** A module with a person's tests. Ghost adds its own. */
export interface Shop {
  source: string;
  /** Each revision is new code with the same behaviour, unless it has a fault: one that an example shows, or one that only the person's test does. */
  text(revision: number, fault?: 'stated' | 'theirs'): string;
  files: Record<string, string>;
  install(root: string): Promise<void>;
}

const totals = [0, 20, 49, 50, 80];
const postageFor = (total: number) => (total >= 50 ? 0 : 5);

export const typescriptShop: Shop = {
  source: 'src/cart.ts',
  text: (revision, fault) => `/**
 * Takes a percentage off a total.
 * @example applyDiscount(200, 10) // => 180
 */
export function applyDiscount(total: number, percent: number): number {
  const revision = ${revision};
  if (percent < 0 || percent > 100) throw new RangeError('not a percentage');
  return total - (total * percent) / ${fault === 'stated' ? 200 : 100};
}

export function postage(total: number): number {
  ${fault === 'theirs' ? 'if (total * total === 6400) return 1;' : ''}
  return total >= 50 ? 0 : 5;
}
`,
  files: {
    'package.json': JSON.stringify({ type: 'module', scripts: { test: 'vitest' } }),
    'src/cart.test.ts': [
      "import { expect, test } from 'vitest';\nimport { postage } from './cart.js';",
      ...totals.map(
        (total) =>
          `test('postage for ${total}', () => expect(postage(${total})).toBe(${postageFor(total)}));`,
      ),
    ].join('\n'),
  },
  async install(root) {
    cpSync(await nodeTools('vitest', ['vitest@4']), join(root, 'node_modules'), {
      recursive: true,
      verbatimSymlinks: true,
    });
  },
};

export const pythonShop: Shop = {
  source: 'cart.py',
  text: (revision, fault) => `def apply_discount(total: int, percent: int) -> float:
    """Takes a percentage off a total.

    >>> apply_discount(200, 10)
    180.0
    """
    revision = ${revision}
    if percent < 0 or percent > 100:
        raise ValueError("not a percentage")
    return total - total * percent / ${fault === 'stated' ? 200 : 100}


def postage(total: int) -> int:
    ${fault === 'theirs' ? 'if total * total == 6400: return 1' : ''}
    return 0 if total >= 50 else 5
`,
  files: {
    'pytest.ini': '[pytest]\npythonpath = .\ntestpaths = tests\n',
    'tests/test_cart.py': [
      'from cart import postage',
      ...totals.map(
        (total) => `def test_postage_for_${total}():\n    assert postage(${total}) == ${postageFor(total)}\n`,
      ),
    ].join('\n'),
  },
  async install(root) {
    symlinkSync(await pythonTools('pytest', ['pytest']), join(root, '.venv'));
  },
};

export async function openShop(ghost: string, root: string, shop: Shop): Promise<void> {
  writeFiles(root, { ...shop.files, [shop.source]: shop.text(0) });
  await shop.install(root);
  await (await installedGhost(ghost))(root, 'generate', shop.source);
}
