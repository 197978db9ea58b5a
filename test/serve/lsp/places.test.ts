import { expect, test } from 'vitest';
import { followLines } from '../../../src/project/follow-lines.js';
import { toPlainMessage } from '../../../src/serve/lsp/editor.js';
import { findProject } from '../../../src/serve/lsp/find-project.js';
import { lineOfTest } from '../../../src/serve/lsp/shown-findings.js';
import { createFolder } from '../../support/folder.js';

const saved = ['def f(n):', '    total = n * 2', '    return total', 'def g():', '    return total'];
const many = Array.from({ length: 600 }, (_, at) => `# ${at}`);

test.each([
  ['lines are added above', ['# a', '', ...saved], 3],
  ['a line is deleted above', saved.slice(1), 0],
  ['it is indented', ['if x:', ...saved.map((line) => `  ${line}`)], 2],
  ['it is edited below a new line', saved.toSpliced(1, 1, '    check(n)', '    total = n * 20'), 2],
  ['it is deleted', saved.toSpliced(1, 1), 1],
  ['it is moved', [...saved.toSpliced(1, 1), saved[1]], 4],
  ['too much has changed to compare', [...many, ...saved], 601],
])('a line is followed when %s', (_, edited, line) => {
  expect(followLines(saved, edited)(1)).toBe(line);
});

test.each([
  ['cart > adds up 2', "  it('adds up 2', () => {"],
  ['Cart#total adds up 2', '  it "adds up 2" do'],
  ['TestCart::test_total[1.5-a b]', '    def test_total(self, price):'],
  ['CartTest#test_total', '  def test_total'],
  ['TestTotal/when_empty', 'func TestTotal(t *testing.T) {'],
  ['tests::total', '    fn total() {'],
])('the test %s is found in its file', (name, declaration) => {
  expect(lineOfTest(['import cart', "it('adds up', () => sum(2))", declaration], name)).toBe(2);
});

test('a message holds no link, tag or control character', () => {
  expect(toPlainMessage('[a](command:x) ![b](https://x.test)\n  <img src=x> a < b \x1b[2J')).toBe(
    '[a] (command:x) ![b] (https://x.test) ‹img src=x› a < b \\u001b[2J',
  );
});

test.each([
  ['go/pkg/mod/x@v1', 'go.mod', false],
  ['cargo/registry/src/index/x-1.0', 'Cargo.toml', false],
  ['lib/ruby/gems/3.1.0/gems/x-1.0', 'Gemfile', false],
  ['monolith/gems/x', 'Gemfile', true],
])("whether %s is the user's project", (folder, manifest, isOwn) => {
  const root = `${createFolder({ [`${folder}/${manifest}`]: '' })}/${folder}`;
  expect(findProject(`${root}/not/saved.yet`)).toBe(isOwn ? root : undefined);
});
