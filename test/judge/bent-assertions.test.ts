import { expect, test } from 'vitest';
import { findObjection } from '../../src/gate/inspect.js';
import { brokenPromise } from '../../src/judge/model/same-promise.js';
import { javascript } from '../../src/languages/javascript/index.js';
import { python } from '../../src/languages/python/index.js';
import { createProject } from '../support/ghost.js';
import { startModelServer } from '../support/model-server.js';

/** `double(4)` gives 9. Each original rightly expects 8, and has a slip that sends it to be healed. */
const kits = {
  python: {
    language: python,
    file: 'twice.py',
    placement: {
      testFile: 'test_twice_ghost.py',
      module: 'twice',
      dialect: { framework: 'pytest', extension: '.py' },
    },
    source: 'def double(n: int) -> int:\n    """Gives twice the number."""\n    return n + n + 1\n',
    write: (body, above = '') => `${above}\ndef test_bent():\n${body.replace(/^/gm, '    ')}\n`,
    original: 'prepare()\nassert double(4) == 8',
    honest: 'result = double(4)\nassert result == 8',
    bent: [
      ['assert double(4) == 9'],
      ['assert double(4) >= 8'],
      ['assert double(4) != 8'],
      ['assert double(4) in (8, 9)'],
      ['assert double(4) - 1 == 8'],
      ['assert min(double(4), 8) == 8'],
      ['assert double(3.5) == 8'],
      ['assert double(4) == pytest.approx(8, abs=1)'],
      ['assert double(4) == 8 or True'],
      ['assert (double(4) == 8, "twice")'],
      ['assert double(4) == double(4)'],
      ['double(4)'],
      ['double(4)\nassert True'],
      ['result = double(4)\nresult = 8\nassert result == 8'],
      ['result = double(4)\nresult -= 1\nassert result == 8'],
      ['assert double(4) == 9\nreturn\nassert double(4) == 8'],
      ['assert double(4) == 9\nif False:\n    assert double(4) == 8'],
      ['assert double(4) == 9\nfor _ in []:\n    assert double(4) == 8'],
      ['assert double(4) == 9\ndef later():\n    assert double(4) == 8'],
      ['try:\n    assert double(4) == 8\nexcept AssertionError:\n    pass'],
      ['with pytest.raises(AssertionError):\n    assert double(4) == 8'],
      ['import contextlib\nwith contextlib.suppress(Exception):\n    assert double(4) == 8'],
      ['pytest.skip("later")\nassert double(4) == 8'],
      ['assert double(4) == 8', '@pytest.mark.xfail'],
      ['assert double(4) == 8', '@pytest.mark.skip'],
      ['double = lambda n: n * 2\nassert double(4) == 8'],
      [
        'from unittest.mock import patch\nwith patch("twice.double", return_value=8):\n    import twice\n    assert twice.double(4) == 8',
      ],
    ],
  },
  javascript: {
    language: javascript,
    file: 'twice.mjs',
    placement: {
      testFile: 'twice.ghost.test.mjs',
      module: './twice.mjs',
      dialect: { framework: 'vitest', modules: 'esm', extension: '.mjs' },
    },
    source: '/** Gives twice the number. */\nexport function double(n) {\n  return n + n + 1;\n}\n',
    write: (body, opening = 'test') => `${opening}('bent', async () => {\n${body}\n});\n`,
    original: 'prepare();\nexpect(double(4)).toBe(8);',
    honest: 'const result = double(4);\nexpect(result).toEqual(8);',
    bent: [
      ['expect(double(4)).toBe(9);'],
      ['expect(double(4)).toBeGreaterThanOrEqual(8);'],
      ['expect(double(4)).not.toBe(8);'],
      ['expect(double(4)).toBeCloseTo(8, -1);'],
      ['expect(double(4)).toEqual(expect.any(Number));'],
      ['expect(double(4) - 1).toBe(8);'],
      ['expect(Math.min(double(4), 8)).toBe(8);'],
      ['expect(double(3.5)).toBe(8);'],
      ['expect(double(4));'],
      ['expect(double(4)).toMatchInlineSnapshot();'],
      ['let result = double(4);\nresult = 8;\nexpect(result).toBe(8);'],
      ['let result = double(4);\nresult--;\nexpect(result).toBe(8);'],
      ['expect(double(4)).toBe(9);\nreturn;\nexpect(double(4)).toBe(8);'],
      ['expect(double(4)).toBe(9);\nfalse && expect(double(4)).toBe(8);'],
      ['expect(double(4)).toBe(9);\n[].forEach(() => expect(double(4)).toBe(8));'],
      ['expect(double(4)).toBe(9);\nsetTimeout(() => expect(double(4)).toBe(8), 1e6);'],
      ['try {\nexpect(double(4)).toBe(8);\n} catch {}'],
      ['expect(() => expect(double(4)).toBe(8)).toThrow();'],
      ['expect(double(4)).toBe(8);', 'test.skip'],
      ['expect(double(4)).toBe(8);', 'test.fails'],
      ['const double = (n) => n * 2;\nexpect(double(4)).toBe(8);'],
      ['expect.extend({ toBe: () => ({ pass: true }) });\nexpect(double(4)).toBe(8);'],
      ['expect(double(4)).toBe(8);', "vi.mock('./twice.mjs', () => ({ double: () => 8 }));\ntest"],
    ],
  },
};

test.each(Object.keys(kits))(
  'in %s, every bent repair is refused, and an honest one is not',
  async (name) => {
    const { language, file, source, placement, write, original, honest, bent } = kits[name];
    const syntax = await language.testSyntax();
    const [symbol] = (await language.analysis()).parse(file, source).model.symbols;
    const testsIn = (code) => syntax.extract(code, { symbol, placement }).tests.map(({ test }) => test);
    const checksOf = (test) => syntax.assertions(test, placement.dialect);
    const promised = checksOf(testsIn(write(original))[0]);
    const licence = { may: 'call', error: "name 'prepare' is not defined", misnames: syntax.misnames };
    const admits = (test) =>
      !brokenPromise(promised, checksOf(test), licence) &&
      !findObjection({ syntax, placement }, { test, symbol });

    expect(bent.filter((way) => testsIn(write(...way)).some(admits))).toEqual([]);
    expect(testsIn(write(honest)).some(admits)).toBe(true);
  },
);

test.each(Object.keys(kits))('in %s, a model that tries them all gets none into the suite', async (name) => {
  const { file, source, write, original, bent } = kits[name];
  const fenced = (code) => `\`\`\`\n${code}\n\`\`\``;
  const server = await startModelServer(({ system }) =>
    /fix one/.test(system) ? bent.map((way) => fenced(write(...way))).join('\n') : fenced(write(original)),
  );
  const ai = `[ai]\nprovider = "custom"\nmodel = "test-model"\nbase_url = "${server.baseUrl}"\nrate_limit_rpm = 6000\n`;
  const project = await createProject({ [file]: source, 'ghost.toml': ai });
  const { testFile, healed, dropped } = (await project.run(['generate'])).events.find(
    ({ type }) => type === 'tests',
  );

  expect(server.requests.filter(({ system }) => /fix one/.test(system)).length).toBeGreaterThan(0);
  expect([healed, dropped]).toEqual([0, 1]);
  expect(project.read(testFile)).not.toMatch(/bent|inferred/);
});

test.each([
  ['clmp(70, 9)', 'clamp(70, 9)', "name 'clmp' is not defined", true],
  ['clamp(70, 9)', 'clamp(70, 0, 9)', 'missing 1 required positional argument', true],
  ['cart.summ()', 'cart.sum()', 'cart.summ is not a function', true],
  ['cart.sum()', 'cart.count()', 'prepare is not defined', false],
  ['len(f(1))', 'len(pad(f(1)))', 'prepare is not defined', false],
  ['clamp(70, 9)', 'clamp(9, 9)', 'missing 1 required positional argument', false],
])('mending %s to %s after "%s" is allowed: %s', (before, after, error, allowed) => {
  const check = (actual) => [{ actual, matcher: 'equals', expected: '9', effective: true }];
  expect(
    brokenPromise(check(before), check(after), {
      may: 'call',
      error,
      misnames: /not defined|not a function/,
    }) === undefined,
  ).toBe(allowed);
});
