import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { ghostRoot } from '../../../src/project/shipped.js';
import { createFolder } from '../../support/folder.js';
import { instrumentText, probedProject, summary } from '../../support/probed.js';

const awkward = readFileSync(join(ghostRoot, 'test/fixtures/probes/awkward.py'), 'utf8');
const changes = ({ mutants }) => mutants.map(({ original, replacement }) => `${original} → ${replacement}`);

test('instrumented code does what the plain code does, on the same lines', async () => {
  const plainText = awkward.replace('latin-1', 'utf-8');
  const { text, run, imports, branches } = await probedProject({ 'a.py': awkward, 'plain.py': plainText });
  const plain = imports.map((one) => ({ ...one, module: 'plain' }));
  const calls = imports.filter(({ local }) => local !== '_Loud').map(({ local }) => `${local}()`);
  const expected = await run(...calls.map((expression) => ({ expression, imports: plain })));
  expect(expected.map(({ observation }) => observation.expected.kind)).toEqual(Array(10).fill('equals'));
  const actual = await run(...calls);
  expect(actual.map(summary)).toEqual(expected.map(summary));
  expect(
    actual.map(
      (result) => `${branches[result.branches.find((id) => branches[id].symbol[0] !== '_')].symbol}()`,
    ),
  ).toEqual(calls);
  expect(text.split('\n').length).toBe(awkward.split('\n').length);
});

test('each mutant does what its description says', async () => {
  const source = `def f(a, b):
    n = a
    n += b
    out = [a * b, a <= b, -a, a and b]
    out.extend([1 < a < 5, min(a, b)])
    more = ["Ab".upper(), True, b in {3}]
    if a != 0:
        return out + more + [n // 4]
    return out
`;
  const { mutants, run } = await probedProject({ 'a.py': source });
  const expression = '[f(*pair) for pair in [(2, 2), (0, 3), (5, 1), (1, 9)]]';
  const edited = mutants.map(({ line, original, replacement }) => {
    const lines = source.split('\n');
    lines[line - 1] = lines[line - 1].replace(original, replacement);
    return { expression, imports: [], setup: [lines.join('\n')] };
  });
  const results = await run(...mutants.map(({ id }) => ({ expression, mutant: id })));
  expect(results.map(summary)).toEqual((await run(...edited)).map(summary));
  expect(new Set(results.map(summary)).size).toBeGreaterThan(25);
});

test('branches name the listed symbol, and messages and equivalents get no mutant', async () => {
  const source = `class Cart:
    limit = 3

    def add(self, items: list["Item"]):
        """Adds 1."""
        def best(a, b):
            return a if a > b else b
        logger.info("adding %d", len(items) + 1)
        for item in (one for one in items if one):
            try:
                pass
            except KeyError:
                message = "no " + item
                raise ValueError(message)
`;
  expect((await instrumentText('a.py', source, ['Cart'])).branches).toEqual([]);
  const found = await instrumentText('a.py', source, ['Cart.add', 'Cart.add.best']);
  expect(new Set([...found.branches, ...found.mutants].map(({ symbol }) => symbol))).toEqual(
    new Set(['Cart.add']),
  );
  expect(found.branches.map(({ line, kind, text }) => `${line} ${kind} ${text}`)).toEqual([
    '4 entry def add(self, items: list["Item"])',
    ...['6 block def best(a, b)', '7 true a > b', '7 false a > b'],
    ...['9 block for item in (one for one in items if one)', '9 block for one in items'],
    ...['9 true one', '9 false one', '12 block except KeyError'],
  ]);
  expect(changes(found)).toEqual([
    'return a if a > b else b → return None',
    ...['a > b → True', 'a > b → False', 'a > b → a <= b', 'one → True', 'one → False'],
  ]);
});

test('the probes load before a module first calls its own function, however it begins', async () => {
  const f = 'def f(n=1):\n    return n\n';
  const modules = [
    f,
    `#!/usr/bin/env python\n${f}x = f()`,
    `${f}@f\ndef g(): pass`,
    `${f}def g(n=f()): pass`,
    `${f}\nclass A(f(object)):\n    def m(self): pass`,
    `class A:\n    def m(): return 1\n    x = m()\n${f}`,
    `try:\n    import missing\nexcept ImportError: pass\n${f}f()`,
  ];
  const texts = await Promise.all(modules.map(async (text) => (await instrumentText('a.py', text)).text));
  const script = `import builtins, json, sys
for text in json.load(sys.stdin):
    vars(builtins).pop("__ghost__", None)
    sys.modules.pop("_ghost_probes.runtime", None)
    scope = {}
    exec(text, scope)
    print(scope["f"](), end="")`;
  const { stdout } = await execa('python', ['-B', '-c', script], {
    cwd: createFolder(),
    input: JSON.stringify(texts),
  });
  expect(stdout).toBe('1111111');
});
