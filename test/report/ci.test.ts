import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { renderAnnotations } from '../../src/report/ci/annotations.js';
import { renderJunit } from '../../src/report/ci/junit.js';
import { lineHash, renderSarif } from '../../src/report/ci/sarif.js';
import { escapeCiCommands } from '../../src/report/plain-text.js';
import { createFolder } from '../support/folder.js';
import { bug, changed } from './events.js';

const require = createRequire(import.meta.url);
const ajv = new Ajv({ schemaId: 'id', meta: false, format: 'full' });
ajv.addMetaSchema(require('ajv/lib/refs/json-schema-draft-04.json'));
const validate = ajv.compile(require('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json'));

const awkward = {
  id: 'a1',
  verdict: 'bug',
  file: 'a b/c:d,é#%?.py',
  symbol: 'Box<T>::of,"x"',
  line: 0,
  summary: '100% ]]> & \0\x1b[2J \ud800 \uffff 😀 {0} [a](1)\r\n::error::forged\n##[error]forged',
};
const nowhere = { root: '/nonexistent', prefix: '' };

function sarifOf(findings, checkout = nowhere) {
  const log = JSON.parse(escapeCiCommands(renderSarif(findings, checkout)));
  validate(log);
  expect(validate.errors).toBeNull();
  return log.runs[0];
}

test('SARIF is valid with no findings and with any text, and gives paths from the top of the repository', () => {
  expect(validate({ version: '2.1.0', runs: [{}] })).toBe(false);
  expect(sarifOf([]).results).toEqual([]);
  const newer = { ...awkward, verdict: 'constructor', file: '\ud800', summary: '' };
  const { tool, results } = sarifOf([awkward, changed, newer], { ...nowhere, prefix: 'my app/' });
  expect(
    results.map(({ ruleId, ruleIndex, level }) => [ruleId, tool.driver.rules[ruleIndex].id, level]),
  ).toEqual([
    ['bug', 'bug', 'error'],
    ['changed', 'changed', 'warning'],
    ['unsure', 'unsure', 'note'],
  ]);
  expect(results[0].locations[0].physicalLocation).toMatchObject({
    artifactLocation: { uri: 'my%20app/a%20b/c%3Ad%2C%C3%A9%23%25%3F.py' },
    region: { startLine: 1 },
  });
  expect(results[0].message.text).toContain('{{0}} \\[a\\](1)\n::error::forged\n##\\[error\\]');
});

test('a fingerprint outlasts a move down the file, other line ends, a new id and new words', () => {
  const code = 'function slugify(text) {\n  return text;\n}\n';
  const resultOf = (text, finding) =>
    sarifOf([{ ...changed, ...finding }], { root: createFolder({ [changed.file]: text }), prefix: '' })
      .results[0];
  const first = resultOf(code, { line: 2 });
  const moved = resultOf(`\ufeff// Slugs\n${code}`.replaceAll('\n', '\r\n'), {
    line: 3,
    id: 'b',
    summary: 'c',
  });
  expect(moved.partialFingerprints).toEqual(first.partialFingerprints);
  expect(moved.locations[0].physicalLocation.region).toEqual({
    startLine: 3,
    startColumn: 1,
    endLine: 3,
    endColumn: 15,
  });
  expect(first.partialFingerprints.primaryLocationLineHash).toBe(lineHash(code, 2));
});

test("the line hash is the one that GitHub's upload action publishes for the same text", () => {
  expect(lineHash('', 1)).toBe('c129715d7a2bc9a3:1');
  expect(lineHash(' a\nb\n  \t\tc\n d', 2)).toBe('54703d4cd895b18:1');
  expect(lineHash('Lorem ipsum dolor sit amet.\n'.repeat(10), 4)).toBe('a7f2ff13bc495cf2:4');
  expect(lineHash('a', 2)).toBeUndefined();
});

test('SARIF holds no more results than code scanning shows, and says so', () => {
  const [run] = JSON.parse(renderSarif(Array(5002).fill({ ...bug, file: '..' }), nowhere)).runs;
  expect(run.results).toHaveLength(5000);
  expect(sarifOf([]).invocations).toBeUndefined();
  expect(run.invocations[0].toolExecutionNotifications[0].message.text).toBe('2 findings did not fit.');
});

test('junitparser reads a bug as a failure, other findings as skipped, and none as a pass', () => {
  const reports = [renderJunit([awkward, changed], { prefix: 'app/' }), renderJunit([], nowhere)];
  expect(reports.map(escapeCiCommands)).toEqual(reports);
  const reader = new URL('read-junit.py', import.meta.url).pathname;
  const [some, none] = JSON.parse(execFileSync('python', [reader, ...reports], { encoding: 'utf8' }));
  expect(some).toMatchObject({
    totals: [2, 1, 0, 1],
    cases: [
      { classname: `app/${awkward.file}`, name: `Bug: ${awkward.symbol}`, result: 'Failure' },
      { name: 'Changed behaviour: slugify', result: 'Skipped' },
    ],
  });
  expect(some.cases[0].text).toContain(
    '100% ]]> & \\u0000\\u001b[2J \\ud800 \\uffff 😀 {0} [a](1)\n::error::forged\n##[error]forged',
  );
  expect(none).toMatchObject({ totals: [1, 0, 0, 0], cases: [{ name: 'No open findings', result: null }] });
});

test('an annotation is one line, whatever the finding holds', () => {
  const lines = renderAnnotations([awkward, changed], { prefix: 'app/' }).split(/[\r\n]/);
  expect(lines).toHaveLength(2);
  expect(lines[0]).toMatch(
    /^::error file=app\/a b\/c%3Ad%2Cé#%25\?\.py,title=Bug%3A Box<T>%3A%3Aof%2C"x"::100%25 .*%0A::error::forged%0A/,
  );
  expect(lines[1]).toMatch(/^::warning file=app\/src\/slug\.ts,line=3,title=Changed behaviour%3A slugify::/);
  expect(renderAnnotations([], nowhere)).toBe('');
});

test.each([
  ['a\n   ::error file=x::no', 'a\n   \\u003a:error file=x::no'],
  ['\u00a0::Stop-Commands::x', '\u00a0\\u003a:Stop-Commands::x'],
  ['gave "###[add-mask]a" ##vso[task.x]', 'gave "#\\u0023#[add-mask]a" \\u0023#vso[task.x]'],
  ['::std::mem::swap(a, b); x ::error::y\n#[test]', '::std::mem::swap(a, b); x ::error::y\n#[test]'],
])('printed text is no workflow command: %j', (text, printed) => {
  expect(escapeCiCommands(text)).toBe(printed);
});
