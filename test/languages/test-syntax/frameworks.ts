import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa, execaSync } from 'execa';
import { testSyntax as javascript } from '../../../src/languages/javascript/tests/index.js';
import { testSyntax as python } from '../../../src/languages/python/tests/index.js';
import { ghostRoot } from '../../../src/project/shipped.js';

function framework(name, extension, modules) {
  const isPython = extension === '.py';
  const dialect = { framework: name, extension, ...(modules && { modules }) };
  const module = isPython ? 'shop.cart' : `./cart${extension === '.mjs' ? '.mjs' : '.js'}`;
  const syntax = isPython ? python : javascript;
  const testFile = isPython ? 'test_cart_ghost.py' : `cart.ghost.test${extension}`;
  const subject = (symbol = 'total', more = {}) => {
    const [exported, member] = symbol.split('.');
    const kind = member ? { kind: 'method', role: 'instance', parent: exported } : { kind: 'function' };
    const file = isPython ? 'shop/cart.py' : 'cart.js';
    return {
      symbol: {
        file,
        name: symbol,
        signature: '',
        uses: [],
        ...kind,
        access: { exported, members: [] },
        ...more,
      },
      placement: { testFile, module, dialect },
    };
  };
  const named = (...names) => names.map((local) => ({ module, name: local, local }));
  return {
    title: `${name} (${extension})`,
    name,
    isPython,
    dialect,
    module,
    syntax,
    testFile,
    subject,
    named,
    /** The first for JavaScript, the second for Python. */
    either: (first, second) => (isPython ? second : first),
    simple: (title, expression = 'total([1])', value = '1', imports = named('total')) =>
      syntax.fromCase(
        title,
        { imports, setup: [], expression, expected: { kind: 'equals', value } },
        dialect,
      ),
    /** A test with this body, as `list` reads it from a file that begins with `top`. */
    written: (body, top = '', parameters = isPython ? 'self' : 't') => {
      const head = isPython
        ? `import pytest\nfrom ${module} import total, Cart, later`
        : `import { total, Cart, later } from '${module}';`;
      const code = isPython
        ? `def test_t(${parameters}):\n    ${body.replaceAll('\n', '\n    ')}`
        : `test('t', async (${parameters}) => {\n${body}\n});`;
      return syntax.list(`${head}\n${top}\n${code}`, dialect)[0];
    },
    file: (tests, text = '') =>
      syntax.edit(
        text,
        {
          header: 'Written by Ghost.',
          add: tests.map((test) => ({ test, comment: 'ghost: total, observed' })),
        },
        dialect,
      ),
    /** With settings as far from Ghost's own layout as they go. */
    reformat: async (text) =>
      isPython
        ? execaSync(
            'ruff',
            ['format', '--no-cache', '--line-length=30', '--config', 'format.quote-style="single"', '-'],
            { input: text, stripFinalNewline: false },
          ).stdout
        : (await import('prettier')).format(text, {
            filepath: testFile,
            printWidth: 30,
            semi: false,
            useTabs: true,
            arrowParens: 'avoid',
          }),
  };
}

export const vitest = framework('vitest', '.ts', 'esm');
export const jest = framework('jest', '.js', 'commonjs');
export const nodeTest = framework('node:test', '.mjs', 'esm');
export const pytest = framework('pytest', '.py');
export const unittest = framework('unittest', '.py');
export const frameworks = [vitest, jest, nodeTest, pytest, unittest];
export const variants = [framework('node:test', '.cjs', 'commonjs'), framework('vitest', '.jsx', 'commonjs')];

/** Runs the framework's own command, with no configuration, and gives each test's name with whether it passed. */
export async function runTests({ name, testFile }, root) {
  const run = (file, args) => execa(file, args, { cwd: root, reject: false, all: true });
  const bin = (path) => join(ghostRoot, 'node_modules', path);
  const report = join(root, 'report.json');
  const results = (output, pattern) => {
    const found = [...output.matchAll(pattern)].map(({ groups }) => [
      groups.name,
      /^(ok|PASSED)$/.test(groups.status),
    ]);
    if (found.length === 0) throw new Error(output);
    return Object.fromEntries(found);
  };
  if (name === 'pytest') {
    const { all } = await run('python', ['-m', 'pytest', '-v', '-p', 'no:cacheprovider']);
    return results(all, /::(?<name>\w+) (?<status>[A-Z]+) /g);
  }
  if (name === 'unittest') {
    const { all } = await run('python', ['-m', 'unittest', '-v']);
    return results(all, /^(?<name>test\w+) \(.*\)(?:\n.*)?? \.\.\. (?<status>\w+)$/gm);
  }
  if (name === 'node:test') {
    const { all } = await run(process.execPath, ['--test', '--test-reporter=tap', testFile]);
    return results(all, /^(?<status>ok|not ok) \d+ - (?<name>.*)$/gm);
  }
  const command =
    name === 'jest'
      ? [bin('jest/bin/jest.js'), '--json', `--cacheDirectory=${root}/cache`]
      : [bin('vitest/vitest.mjs'), 'run', '--reporter=json', '--no-cache'];
  const { all } = await run(process.execPath, [...command, `--outputFile=${report}`]);
  const [file] = JSON.parse(readFileSync(report, 'utf8')).testResults;
  if (file.assertionResults.length === 0) throw new Error(file.message + all);
  return Object.fromEntries(file.assertionResults.map((one) => [one.title, one.status === 'passed']));
}
