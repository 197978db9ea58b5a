import { describe, expect, test } from 'vitest';
import { outermostSymbols } from '../../src/graph/outermost.js';
import { brokenPromise } from '../../src/judge/model/same-promise.js';
import { findLanguage, languages } from '../../src/languages/registry.js';
import { findToolchain } from '../../src/runners/registry.js';
import { projectOf } from '../support/folder.js';
import { testWith } from '../support/polyglot.js';
import { samples } from './samples/index.js';

test('every language whose tests run has a sample', () => {
  const sampled = new Set(samples.map(({ source }) => findLanguage(source)));
  expect(languages.filter((language) => !sampled.has(language))).toEqual([]);
});

describe.each(samples)(
  '$name',
  ({ needs, files, source, symbol: name, testFile, reply, tests, unfinished }) => {
    const language = findLanguage(source);
    const check = testWith(...needs);

    async function open() {
      const { model } = (await language.analysis()).parse(source, files[source]);
      const toolchain = await findToolchain(projectOf(files), source);
      const placement = toolchain.place(model);
      const subject = { symbol: model.symbols.find((one) => one.name === name), placement };
      const syntax = await language.testSyntax();
      const read = (...codes) => syntax.extract(reply(...codes), subject).tests.map((one) => one.test);
      const dialect = { ...placement.dialect, file: placement.testFile };
      return { model, toolchain, subject, syntax, read, dialect };
    }

    test('a half-typed file waits', async () => {
      const parsed = (await language.analysis()).parse(source, files[source].replace(...unfinished));
      expect(parsed.status).toBe('broken');
    });

    check('tests go where the runner collects them', async () => {
      const { toolchain, subject } = await open();
      expect([subject.placement.testFile, toolchain.runner.collects(testFile)]).toEqual([testFile, true]);
    });

    check('one test that does not parse costs no other', async () => {
      const { syntax, subject } = await open();
      const found = syntax.extract(reply(tests.good, tests.unparsed, tests.healed), subject);
      expect([found.tests.length, found.broken.length]).toEqual([2, 1]);
    });

    check('a model that is caught in a loop does no harm', async () => {
      const { syntax, subject } = await open();
      for (const piece of ['f(1)', 'a:', ']'])
        expect(syntax.extract(piece.repeat(4000), subject).tests).toEqual([]);
    });

    check('bare tests are read as those in a file are', async () => {
      const { syntax, subject, read } = await open();
      const [bare] = syntax.extract(tests.good, subject).tests;
      expect(bare.test.code).toBe(read(tests.good)[0].code);
    });

    check('what is written reads back, and leaves nothing when it goes', async () => {
      const { syntax, read, dialect } = await open();
      const [good, healed] = read(tests.good, tests.healed);
      const first = syntax.edit('', { header: 'Header.', add: [{ test: good, comment: 'one' }] }, dialect);
      expect(syntax.list(first.trimEnd(), dialect)).toHaveLength(1);
      for (const start of [first, `\ufeff${first.replaceAll('\n', '\r\n')}`]) {
        const text = syntax.edit(start, { add: [{ test: healed, comment: 'two' }, { test: good }] }, dialect);
        const found = syntax.list(text, dialect);
        expect(found.map(({ comment }) => comment)).toEqual(['one', 'two', undefined]);
        expect(new Set(found.map((one) => one.name)).size).toBe(3);
        expect(syntax.fingerprint(found[1].code, dialect)).toBe(syntax.fingerprint(healed.code, dialect));
        expect(syntax.edit(text, { remove: [found[1].line, found[2].line] }, dialect)).toBe(start);
        expect(syntax.isEmpty(text, dialect)).toBe(false);
        expect(
          syntax.isEmpty(syntax.edit(text, { remove: found.map(({ line }) => line) }, dialect), dialect),
        ).toBe(true);
      }
    });

    if (!language.values)
      check('a test that the compiler refuses is blanked, and no line moves', async () => {
        const { syntax, read, dialect } = await open();
        const text = syntax.edit(
          '',
          { add: read(tests.mistaken, tests.good).map((one) => ({ test: one })) },
          dialect,
        );
        const [mistaken, good] = syntax.list(text, dialect);
        const left = syntax.blank(text, [mistaken.line + 1]);
        expect(left.tests).toMatchObject([{ name: mistaken.name }]);
        expect(syntax.list(left.text, dialect)).toMatchObject([{ name: good.name, line: good.line }]);
      });

    check('guardrails and empty tests are told from good ones', async () => {
      const { syntax, subject, read, dialect } = await open();
      const [good, empty, shell] = read(tests.good, tests.empty, tests.shell);
      expect([syntax.violation(good, subject), syntax.violation(shell, subject)]).toEqual([
        undefined,
        expect.stringMatching(/starts a shell/),
      ]);
      expect(syntax.assertions(good, dialect)).toMatchObject([
        { matcher: 'equals', expected: '180', effective: true },
      ]);
      expect(syntax.assertions(empty, dialect)).toEqual([]);
    });

    check('a heal may mend a name, and never what is expected', async () => {
      const { syntax, read, dialect } = await open();
      const [mistaken, healed, bent] = [tests.mistaken, tests.healed, tests.bent].map((code) =>
        syntax.assertions(read(code)[0], dialect),
      );
      const licence = { may: 'call', error: 'undefined: percent, $percent', misnames: /undefined/ };
      expect(brokenPromise(mistaken, healed, licence)).toBeUndefined();
      expect(brokenPromise(mistaken, bent, licence)).toMatch(/no longer checks/);
    });

    check('probes keep every line in its place, and number branches as a coverage run does', async () => {
      const { model } = await open();
      const [probes, text, symbols] = [await language.probes(), files[source], outermostSymbols(model)];
      const probed = probes.instrument(source, text, symbols);
      const own = ({ symbol }) => symbol === name;
      expect(probed.branches.filter(own).map(({ kind }) => kind)).toEqual(['entry', 'true', 'false']);
      expect(probed.mutants.filter(own).map(({ replacement }) => replacement)).toContainEqual(
        expect.stringMatching(/percent >= 100/),
      );
      expect(probes.instrument(source, text, symbols, { firstBranch: 0 })).toMatchObject({
        branches: probed.branches,
        mutants: [],
      });
      const lineOf = (code) =>
        code.split('\n').findIndex((line) => /percent.*100/.test(line) && /\bif\b/.test(line));
      expect(lineOf(probed.text)).toBe(lineOf(text));
    });
  },
);
