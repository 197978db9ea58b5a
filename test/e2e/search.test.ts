import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { readFiles } from '../support/folder.js';
import { createProject } from '../support/ghost.js';

const ofType = ({ events }, type) => events.filter((event) => event.type === type);
const failsUnderPytest = (project, file) =>
  expect(() => execFileSync('pytest', ['-p', 'no:cacheprovider', file], { cwd: project.root })).toThrow(
    expect.objectContaining({ status: 1 }),
  );

const fees = `def fee(items: list[int], code: str) -> int:
    total = sum(items)
    return total // 10
`;
const withSpecialCase = fees.replace(
  '    return',
  '    if code == "VIP" and total * 3 > 2000:\n        return 0\n    return',
);

test('a save that changes what no test checks is reported with its smallest input, and undoing it closes the finding', async () => {
  const project = await createProject({ 'fees.py': fees });
  await project.run(['generate']);
  const ghost = await project.watch();
  await project.save('fees.py', withSpecialCase);
  expect(await ghost.next('checked')).toMatchObject({ failed: 0 });
  const finding = await ghost.next('finding');
  expect(finding).toMatchObject({
    verdict: 'changed',
    symbol: 'fee',
    line: 3,
    change: { input: 'fee([667], "VIP")', before: '66', now: '0' },
  });
  await ghost.next('idle');

  await project.save('fees.py', fees);
  expect(await ghost.next('resolved')).toMatchObject({ id: finding.id });
  await ghost.next('idle');
  await project.save(
    'fees.py',
    fees.replace('total = sum(items)', 'total = 0\n    for item in items:\n        total += item'),
  );
  await ghost.next('idle');
  expect(ofType(ghost, 'finding')).toHaveLength(1);
  expect(project.read('tests/test_fees_ghost.py')).toContain('assert fee([667], "VIP") == 66');
});

test('finds a special case that was taken out, with no tests at all, and accept or dismiss settles it', async () => {
  const label = "export const label = (n) => (n * 7 === 861 ? 'lucky' : String(n));\n";
  const project = await createProject({ 'package.json': '{ "type": "module" }', 'label.js': label });
  await project.run(['check']);
  await project.save('label.js', 'export const label = (n) => String(n);\n');
  const [finding] = ofType(await project.run(['check']), 'finding');
  expect(finding).toMatchObject({
    verdict: 'changed',
    change: { input: 'label(123)', before: "'lucky'", now: "'123'" },
  });
  const copies = { accept: project, dismiss: await createProject(readFiles(project.root)) };
  for (const [answer, copy] of Object.entries(copies)) {
    expect((await copy.run([answer, finding.id])).code).toBe(0);
    expect(ofType(await copy.run(['check']), 'finding')).toEqual([]);
  }
  expect(project.read('test/label.ghost.test.js')).toContain("expect(label(123)).toBe('123')");
});

test('a comparison that runs out of time at a save says so, and is left for ghost check', async () => {
  const slowToLoad = 'import time\n\ntime.sleep(0.2)\n\n\ndef double(n: int) -> int:\n    return n * 2\n';
  const project = await createProject({
    'ghost.toml': '[watcher]\nwrite_tests = false\n\n[tests]\nsearch_seconds = 0.1\n',
    'calc.py': slowToLoad,
  });
  const ghost = await project.watch();
  await project.save('calc.py', slowToLoad.replace('* 2', '* 3'));
  expect((await ghost.next('notice')).message).toMatch(
    /^Time ran out while comparing double.*machine is free/s,
  );
  await ghost.next('idle');
  await ghost.stop();

  await project.remove('ghost.toml');
  expect(ofType(await project.run(['check']), 'finding')).toMatchObject([{ verdict: 'changed' }]);
});

test("says nothing of a change that the person's own new test asks for", async () => {
  const project = await createProject({ 'fees.py': fees });
  await project.run(['check']);
  await project.save('fees.py', withSpecialCase);
  await project.save(
    'test_fees.py',
    'from fees import fee\n\n\ndef test_vip():\n    assert fee([900], "VIP") == 0\n',
  );
  expect(ofType(await project.run(['check']), 'finding')).toEqual([]);
});

test('a crash on an input that the type allows is a bug with a reproduction, and becomes a test once it is mended', async () => {
  const greet = 'def greet(name: "str | None") -> str:\n    return "Hello " + name.title()\n';
  const project = await createProject({ 'greet.py': greet });
  const run = await project.run(['generate']);
  const [finding] = ofType(run, 'finding');
  expect([run.code, finding.verdict, finding.line]).toEqual([1, 'bug', 2]);
  expect(finding.summary).toMatch(
    /^greet\(None\) raised AttributeError.*but the type of name allows that input$/,
  );
  await project.save('test_reproduction.py', finding.reproduction);
  failsUnderPytest(project, 'test_reproduction.py');
  await project.remove('test_reproduction.py');

  await project.save('greet.py', greet.replace('name.title()', '(name or "you").title()'));
  const mended = await project.run(['generate']);
  expect([mended.code, ofType(mended, 'resolved')[0].id, ofType(mended, 'finding')]).toEqual([
    0,
    finding.id,
    [],
  ]);
  expect(project.read('tests/test_greet_ghost.py')).toContain('assert greet(None) == "Hello You"');
});

test("a README's example is a stated test or a bug, unless it may be about other code or other settings", async () => {
  const readme = (count) => `# Words

\`\`\`js
import * as words from 'words';
import { join } from 'node:path';
words.count('one two three'); // => ${count}
join('a', 'b'); // => 'a/b'
\`\`\`

\`\`\`js
words.useStyle('loud');
words.shout('hi'); // => 'HI!!!'
\`\`\`
`;
  const project = await createProject({
    'package.json': '{ "name": "words", "type": "module" }',
    'README.md': `\uFEFF${readme(4).replaceAll('\n', '\r\n')}`,
    'words.js':
      "export const count = (text) => text.split(' ').length;\nexport const join = (a, b) => a + b;\nexport const shout = (text) => text.toUpperCase();\n",
  });
  const run = await project.run(['generate']);
  expect(ofType(run, 'finding')).toMatchObject([
    { verdict: 'bug', summary: "count('one two three') returned 3, but its example says 4" },
  ]);

  const ghost = await project.watch();
  await project.save('README.md', readme(3));
  await ghost.next('resolved');
  const { testFile } = await ghost.next('tests');
  expect(project.read(testFile)).toContain('ghost: count, stated');
});

test('while such a change is open, records only what both versions give', async () => {
  const project = await createProject({ 'fees.py': fees });
  await project.run(['check']);
  await project.save('fees.py', withSpecialCase);
  expect(ofType(await project.run(['generate']), 'finding')).toMatchObject([{ verdict: 'changed' }]);
  await project.save('fees.py', fees);
  const undone = await project.run(['check']);
  expect([ofType(undone, 'finding'), ofType(undone, 'checked')[0].passed > 0]).toEqual([[], true]);
});

test('a true refactor gives no finding: a private name, the calls of a predicate, the last bits of a float, the sign of zero', async () => {
  const before = `export class Stack {
  private items: number[] = [];
  push(item: number): number {
    return this.items.push(item);
  }
}
export const firstOf = (xs: number[], ok: (x: number) => boolean) => xs.filter((x) => ok(x))[0];
export const withVat = (net: number) => net + net * 0.2;
export const rest = (n: number) => n - n * 1;
export const inThousands = (n: number) => (n * 1000).toLocaleString();
`;
  const project = await createProject({ 'package.json': '{}', 'shop.ts': before });
  const [{ testFile }] = ofType(await project.run(['generate']), 'tests');
  expect(project.read(testFile)).not.toContain('5,000');
  await project.save(
    'shop.ts',
    before
      .replaceAll('items', 'data')
      .replace('filter((x) => ok(x))[0]', 'find((x) => ok(x))')
      .replace('net + net * 0.2', 'net * 1.2')
      .replace('n - n * 1', 'n * (1 - 1)'),
  );
  expect(ofType(await project.run(['check']), 'finding')).toEqual([]);
});
