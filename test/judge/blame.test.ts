import { expect, test } from 'vitest';
import { openIndex } from '../../src/analyse/code-index.js';
import { parseVersions } from '../../src/judge/baseline/versions.js';
import { assignBlame, findTestedSymbols } from '../../src/judge/blame.js';
import { projectOf } from '../support/folder.js';

const shop = {
  'rates.py': 'VAT = 19\n',
  'calc.py': 'def net(x):\n    y = x\n    return y * 2\n\n\ndef label():\n    return "net"\n',
  'tax.py': 'from calc import net\nfrom rates import VAT\n\n\ndef gross(x):\n    return net(x) + VAT\n',
  'table.py': 'from calc import net\n\nFIRST = [0, 1, 2][net(1)]\n',
  'test_tax.py': 'from tax import gross\n\n\ndef test_gross():\n    assert gross(1) == 21\n',
};
const inTest = { file: 'test_tax.py', line: 5 };

/** Makes the edits, each `[file, old text, new text]`, and blames a failure of `test_gross`. */
async function blameAfter(edits, { verdict = 'bug', passesWithoutEdits = true, ...more } = {}) {
  const files = { ...shop };
  for (const [file, from, to] of edits) files[file] = files[file].replace(from, to);
  const index = await openIndex(projectOf(files));
  const versions = await parseVersions(
    index,
    edits.map(([file]) => [file, Buffer.from(shop[file])]),
  );
  const failure = { kind: 'assertion', message: 'assert 22 == 21', frames: [inTest], ...more };
  const scene = {
    graph: index.graph,
    failure,
    testFile: inTest.file,
    tested: findTestedSymbols(index.graph, inTest.file, failure),
    edits: versions,
    passesWithoutEdits,
    inTest: { line: inTest.line, baselineVersions: versions },
  };
  const { file, line, symbol } = assignBlame(scene, verdict);
  return `${file}:${line} ${symbol}`.trim();
}

const triples = ['calc.py', '* 2', '* 3'];
const relabels = ['calc.py', '"net"', '"Net"'];

test('the edited line of a function that the test reaches, and not the function that it calls', async () => {
  expect(await blameAfter([triples])).toBe('calc.py:3 net');
});

test('of two edited functions, the one that the test reaches', async () => {
  expect(await blameAfter([relabels, triples])).toBe('calc.py:3 net');
});

test('of two that it reaches, the one that raised, else the nearer', async () => {
  const edits = [triples, ['tax.py', '+ VAT', '- VAT']];
  expect(await blameAfter(edits)).toBe('tax.py:6 gross');
  const frames = [{ file: 'calc.py', line: 2 }, { file: 'tax.py', line: 6 }, inTest];
  expect(await blameAfter(edits, { kind: 'error', frames })).toBe('calc.py:3 net');
});

test('no edit that it does not reach, if it fails without the edits too', async () => {
  expect(await blameAfter([relabels], { passesWithoutEdits: false })).toBe('tax.py:5 gross');
  expect(await blameAfter([triples], { passesWithoutEdits: false })).toBe('calc.py:3 net');
});

test('a removed function that the error names, before an edit that the test does not reach', async () => {
  const removesNet = ['calc.py', /def net[\s\S]*"net"/, 'def label():\n    return "Net"'];
  const frames = [{ file: 'tax.py', line: 6 }, inTest];
  const failure = { kind: 'error', message: "name 'net' is not defined", frames };
  expect(await blameAfter([removesNet], failure)).toMatch(/^calc.py:\d+ net$/);
});

test('the only edit, though the graph cannot connect it', async () => {
  expect(await blameAfter([relabels])).toBe('calc.py:7 label');
});

test('the file of an edited constant, and not the unchanged function that reads it', async () => {
  expect(await blameAfter([['rates.py', '19', '16']])).toBe('rates.py:1');
});

test('the symbol under test, when nothing was edited', async () => {
  expect(await blameAfter([])).toBe('tax.py:5 gross');
});

test('a function whose new result fails another module on import, but the import itself if a name went', async () => {
  const onImport = (line) => ({ kind: 'error', frames: [{ file: 'table.py', line }] });
  expect(await blameAfter([triples], onImport(3))).toBe('calc.py:3 net');
  expect(await blameAfter([['calc.py', 'def net', 'def netto']], onImport(1))).toBe('table.py:1');
});

test.each(['flaky', 'test-mistake'])('the test itself for %s, whatever was edited', async (verdict) => {
  expect(await blameAfter([triples], { verdict })).toBe('test_tax.py:5');
});

test('for what the machine lacks, the test, unless an edit brought the need', async () => {
  expect(await blameAfter([], { verdict: 'environment' })).toBe('test_tax.py:5');
  expect(await blameAfter([triples], { verdict: 'environment' })).toBe('calc.py:3 net');
});
