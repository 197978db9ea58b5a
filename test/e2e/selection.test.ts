import { describe, expect, test } from 'vitest';
import { createProject } from '../support/ghost.js';
import { commitAll, git } from '../support/git.js';
import { install } from '../support/runners.js';

const settings = '[watcher]\nwrite_tests = false\n';

function javascript(name, body, top = '') {
  return `import { expect, test } from 'vitest';\nimport * as shop from './shop.js';\n${top}\ntest('${name}', () => { ${body} });\n`;
}

const python = (name, body) => `import subprocess, sys\nimport shop\n\n\ndef test_${name}():\n    ${body}\n`;

const projects = [
  {
    title: 'vitest',
    source: 'shop.js',
    files: {
      'package.json': '{"type":"module"}',
      'shop.js': `const limit = 50;
export function tax(total) { return total / 10; }
export function postage(total) { return total > limit ? 0 : 5; }
export function rounded(total) { return Math.round(total); }
export const unit = rounded(1.2);
export const steps = { tax };
`,
      'tax.test.js': javascript('tax', 'expect(shop.tax(100)).toBe(10);'),
      'postage.test.js': javascript('postage', 'expect(shop.postage(40)).toBe(5);'),
      'lookup.test.js': javascript('lookup', "expect(shop.steps['t' + 'ax'](100)).toBe(10);"),
      'unit.test.js': javascript('unit', 'expect(shop.unit).toBe(1);'),
      'command.test.js': javascript(
        'command',
        `expect(String(execFileSync('node', ['-e', 'import("./shop.js").then((s) => console.log(s["post" + "age"](40)))']))).toBe('5\\n');`,
        "import { execFileSync } from 'node:child_process';",
      ),
    },
    edits: {
      tax: ['total / 10', 'total / 20'],
      postage: ['0 : 5', '0 : 6'],
      rounded: ['Math.round', 'Math.ceil'],
    },
  },
  {
    title: 'pytest',
    source: 'shop.py',
    files: {
      'shop.py': `limit = 50\n\ndef tax(total):\n    return total / 10\n\ndef postage(total):\n    return 0 if total > limit else 5
\ndef rounded(total):\n    return round(total)\n\nunit = rounded(1.2)\nsteps = {"tax": tax}\n`,
      'test_tax.py': python('tax', 'assert shop.tax(100) == 10'),
      'test_postage.py': python('postage', 'assert shop.postage(40) == 5'),
      'test_lookup.py': python('lookup', 'assert shop.steps["t" + "ax"](100) == 10'),
      'test_unit.py': python('unit', 'assert shop.unit == 1'),
      'test_command.py': python(
        'command',
        `assert subprocess.check_output([sys.executable, "-c", "import shop; print(vars(shop)['post' + 'age'](40))"]) == b"5\\n"`,
      ),
    },
    edits: {
      tax: ['total / 10', 'total / 20'],
      postage: ['else 5', 'else 6'],
      rounded: ['round(total)', 'round(total + 1)'],
    },
  },
];

describe.each(projects)('under $title', ({ source, files, edits }) => {
  test('a save runs only the test files that can reach the edit, and all of them when in doubt', async () => {
    const project = await createProject({ ...files, 'ghost.toml': settings });
    const ghost = await project.watch();
    const text = files[source];
    async function save(content) {
      await project.save(source, content);
      const { passed, failed, spared } = await ghost.next('checked');
      await ghost.next('idle');
      return { passed, failed, spared };
    }
    // Coverage is recorded by the warm runner, which may still be starting at the first save.
    await save(text.replace('50', '51'));
    expect(await save(text)).toEqual({ passed: 5, failed: 0, spared: 0 });

    expect(await save(text.replace(...edits.tax))).toEqual({ passed: 1, failed: 2, spared: 2 });
    expect(await save(text)).toEqual({ passed: 3, failed: 0, spared: 2 });
    expect(await save(text.replace(...edits.postage))).toEqual({ passed: 0, failed: 2, spared: 3 });
    await save(text);
    expect(await save(text.replace(...edits.rounded))).toEqual({ passed: 4, failed: 1, spared: 0 });
    await save(text);
    expect(await save(text.replace('50', '30'))).toEqual({ passed: 3, failed: 2, spared: 0 });
  });
});

test('under pytest, a hook, a spawned process and a file that does not compile all count', async () => {
  const text = ['tax', 'postage', 'unused']
    .map((name) => `def ${name}(total):\n    return len("${name}")\n`)
    .join('\n\n');
  const project = await createProject({
    'ghost.toml': settings,
    'shop.py': text,
    'conftest.py': 'import shop\n\n\ndef pytest_configure(config):\n    shop.rate = shop.tax(1)\n',
    'test_rate.py': python('rate', 'assert shop.rate == 3'),
    'test_other.py': python('other', 'assert shop'),
    'test_pool.py': python(
      'pool',
      'import multiprocessing\n    with multiprocessing.get_context("spawn").Pool(1) as pool: assert pool.apply(vars(shop)["post" + "age"], [1]) == 7',
    ),
  });
  const ghost = await project.watch();
  async function failuresAfter(from, to) {
    const counts = [];
    for (const content of [text.replace(from, to), text]) {
      await project.save('shop.py', content);
      counts.push((await ghost.next('checked')).failed);
      await ghost.next('idle');
    }
    return counts;
  }
  await failuresAfter('"unused"', '"idle"');
  expect(await failuresAfter('"tax"', '"taxes"')).toEqual([1, 0]);
  expect(await failuresAfter('"postage"', '"post"')).toEqual([1, 0]);
  await project.remove('test_pool.py');
  await ghost.next('idle');
  await failuresAfter('"unused"', '"idle"');
  expect((await failuresAfter('len("unused")', 'await total'))[0]).toBeGreaterThan(0);
});

test('a saved data file or set-up file runs the tests that it can reach', async () => {
  const project = await createProject({
    'ghost.toml': settings,
    'package.json': '{"type":"module"}',
    'vitest.config.js': "export default { test: { setupFiles: ['./boot.js'] } };\n",
    'boot.js': 'globalThis.open = true;\n',
    'rates.json': '{\n  "vat": 20\n}\n',
    'shop.js': "import rates from './rates.json';\nexport const rate = (name) => rates[name];\n",
    'rate.test.js': javascript('rate', "expect(shop.rate('vat')).toBe(20);"),
    'open.test.js': "import { expect, test } from 'vitest';\ntest('open', () => expect(open).toBe(true));\n",
  });
  git(project.root, 'init', '--quiet');
  commitAll(project.root);
  install(project.root, 'vitest');
  const ghost = await project.watch();

  await project.save('rates.json', '{\n  "vat": 21\n}\n');
  expect(await ghost.next('finding')).toMatchObject({ verdict: 'bug', file: 'rates.json', line: 2 });
  expect(await ghost.next('checked')).toMatchObject({ file: 'rates.json', passed: 1, failed: 1 });
  git(project.root, 'reset', '--quiet', '--hard');
  expect(await ghost.next('resolved')).toMatchObject({ file: 'rates.json', how: 'fixed' });

  await project.save('boot.js', 'globalThis.open = false;\n');
  const checked = await ghost.next('checked', ({ file }) => file === 'boot.js');
  expect(checked).toMatchObject({ passed: 1, failed: 1 });
  expect(await ghost.next('finding')).toMatchObject({ verdict: 'bug', file: 'boot.js', line: 1 });
});
