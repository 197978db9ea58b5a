const vitest = (name, ...lines) =>
  `test('${name}', () => {\n${lines.map((line) => `  ${line};\n`).join('')}});`;
const pytest = (name, ...lines) => `def test_${name}():\n${lines.map((line) => `    ${line}`).join('\n')}`;

/** Their whole stories, with and without a model, are in test/e2e. */
export const samples = [
  {
    name: 'TypeScript',
    needs: [],
    files: {
      'package.json': '{ "type": "module" }',
      'src/pricing.ts':
        'export function discount(total: number, percent: number) {\n  if (percent > 100) {\n    return 0;\n  }\n  return total - (total * percent) / 100;\n}\n',
    },
    source: 'src/pricing.ts',
    symbol: 'discount',
    testFile: 'test/pricing.ghost.test.ts',
    reply: (...tests) =>
      `import { execSync } from 'node:child_process';\nimport { discount } from './pricing';\n\n${tests.join('\n\n')}`,
    tests: {
      good: vitest('takes a tenth off', 'expect(discount(200, 10)).toBe(180)'),
      mistaken: vitest('is free above 100', 'expect(discount(200, percent)).toBe(0)'),
      healed: vitest('is free above 100', 'const percent = 101', 'expect(discount(200, percent)).toBe(0)'),
      bent: vitest('is free above 100', 'const percent = 101', 'expect(discount(200, percent)).toBe(1)'),
      empty: vitest('runs', 'discount(1, 2)'),
      shell: vitest('shell', "execSync('true')", 'expect(discount(1, 0)).toBe(1)'),
      unparsed: vitest('unparsed', 'discount(1, ) )'),
    },
    unfinished: ['return 0;\n  }', 'return 0;\n'],
  },
  {
    name: 'Python',
    needs: [],
    files: {
      'pricing.py':
        'def discount(total, percent):\n    if percent > 100:\n        return 0\n    return total - total * percent // 100\n',
    },
    source: 'pricing.py',
    symbol: 'discount',
    testFile: 'tests/test_pricing_ghost.py',
    reply: (...tests) => `import os\n\nfrom pricing import discount\n\n\n${tests.join('\n\n\n')}`,
    tests: {
      good: pytest('takes_a_tenth_off', 'assert discount(200, 10) == 180'),
      mistaken: pytest('is_free_above_100', 'assert discount(200, percent) == 0'),
      healed: pytest('is_free_above_100', 'percent = 101', 'assert discount(200, percent) == 0'),
      bent: pytest('is_free_above_100', 'percent = 101', 'assert discount(200, percent) == 1'),
      empty: pytest('runs', 'discount(1, 2)'),
      shell: pytest('shell', 'os.system("true")', 'assert discount(1, 0) == 1'),
      unparsed: pytest('unparsed', 'discount(1, ) )'),
    },
    unfinished: ['return 0', 'return (0'],
  },
];
