import { expect, test } from 'vitest';
import { createProject, eventsOf } from '../support/ghost.js';
import { commitAll } from '../support/git.js';

/** Commits the files, saves one of them with a replacement, and checks. */
async function checkEdit(files, file, from, to) {
  const project = await createProject(files);
  commitAll(project.root);
  expect(files[file]).toContain(from);
  await project.save(file, files[file].replace(from, to));
  const run = await project.run(['check']);
  return { project, run, findings: eventsOf(run, 'finding') };
}

const splitter = {
  'sql/__init__.py': `from sql._splitter import _Splitter


def split(text):
    return _Splitter().run(text.replace(";", " ; ").split())
`,
  'sql/words.py': 'CLOSING = {"END", "COMMIT"}\n',
  'sql/_splitter.py': `from sql.words import CLOSING


class _Splitter:
    def _change(self, last, word):
        if last == "BEGIN" and word in ("TRANSACTION", "WORK"):
            return -1
        if word == "BEGIN":
            return 1
        return -1 if word in CLOSING else 0

    def run(self, words):
        count, depth, last = 0, 0, ""
        for word in words:
            depth = max(0, depth + self._change(last, word))
            count += word == ";" and depth == 0
            last = word
        return count
`,
  'tests/test_split.py': `import pytest
import sql


@pytest.mark.parametrize("text, count", [("select 1; select 2;", 2), ("BEGIN update a; update b; END;", 1)])
def test_split(text, count):
    statements = sql.split(text)
    assert statements == count
`,
};

test('reaches a private method through the public call of a test, with a word of the edit, until the edit is undone', async () => {
  const file = 'sql/_splitter.py';
  const { project, findings } = await checkEdit(
    splitter,
    file,
    '("TRANSACTION", "WORK")',
    '("TRANSACTION",)',
  );
  expect(findings).toMatchObject([
    {
      verdict: 'changed',
      file,
      symbol: '_Splitter._change',
      change: { input: 'sql.split("BEGIN WORK;")', before: '1', now: '0' },
    },
  ]);
  await project.save(file, splitter[file]);
  expect(eventsOf(await project.run(['check']), 'resolved')).toMatchObject([{ id: findings[0].id }]);
});

test('compares a file that holds only a constant, and accept settles it', async () => {
  const { project, findings } = await checkEdit(splitter, 'sql/words.py', ', "COMMIT"', '');
  expect(findings).toMatchObject([
    { verdict: 'changed', file: 'sql/words.py', change: { input: 'sql.split("BEGIN COMMIT;")' } },
  ]);
  expect((await project.run(['accept', findings[0].id])).code).toBe(0);
  expect(eventsOf(await project.run(['check']), 'finding')).toEqual([]);
});

const usage = {
  'package.json': '{ "type": "module" }',
  'src/usage.ts': `export const usage = (fields: { show(): string }[]) => fields.map((field) => field.show()).join(' ');
`,
  'src/field.ts': `function bracket(text: string, optional?: boolean, side?: 'left' | 'right') {
  if (optional && !text.startsWith('[')) return \`[\${text}]\`;
  return side === 'left' ? \`<\${text}\` : text;
}
export const field = (options: any) => ({
  show: () => bracket(options.choices ? \`[\${options.choices.join('|')}]\` : options.name, options.optional),
});
`,
  'test/usage.test.ts': `import { expect, test } from 'vitest';
import { field } from '../src/field.js';
import { usage } from '../src/usage.js';

test('lists choices', () => {
  const line = usage([field({ name: 'mode', choices: ['on', 'off'] })]);
  expect(line).toBe('[on|off]');
});
test('marks what is optional', () => expect(usage([field({ name: 'file', optional: true })])).toBe('[file]'));
`,
};

test('gives the object of one test an option of another, and keeps quiet when the edit only refactors', async () => {
  const { project, findings } = await checkEdit(usage, 'src/field.ts', " && !text.startsWith('[')", '');
  expect(findings).toMatchObject([{ verdict: 'changed', file: 'src/field.ts', symbol: 'bracket' }]);
  expect(findings[0].change.now).toBe(`'[${findings[0].change.before.slice(1, -1)}]'`);

  await project.save(
    'src/field.ts',
    usage['src/field.ts'].replace("!text.startsWith('[')", "text[0] !== '['"),
  );
  const run = await project.run(['check']);
  expect([eventsOf(run, 'finding'), eventsOf(run, 'resolved').length]).toEqual([[], 1]);
});

const fee = { 'fee.py': 'def fee(total: int) -> int:\n    """A tenth."""\n    return total // 10\n' };

test('compares a symbol whose docs changed too, unless a new example asks for the change', async () => {
  const old = 'A tenth."""\n    return total // 10';
  const reworded = await checkEdit(fee, 'fee.py', old, 'One tenth."""\n    return total // 5');
  expect(reworded.findings).toMatchObject([{ verdict: 'changed', symbol: 'fee' }]);
  const stated = await checkEdit(
    fee,
    'fee.py',
    old,
    'A fifth.\n\n    >>> fee(10)\n    2\n    """\n    return total // 5',
  );
  expect(stated.findings).toEqual([]);
  expect(eventsOf(stated.run, 'unchecked')).toMatchObject([
    { symbol: 'fee', reason: expect.stringContaining('a new example in its docs') },
  ]);
});

test("compares a file when another package's tests cannot be started", async () => {
  const files = {
    ...fee,
    'web/package.json': '{ "devDependencies": { "jest": "29" }, "scripts": { "test": "jest" } }',
    'web/page.js': 'exports.title = () => "a";\n',
    'web/page.test.js': "test('title', () => expect(require('./page.js').title()).toBe('a'));\n",
  };
  const { run, findings } = await checkEdit(files, 'fee.py', '// 10', '// 5');
  expect([run.code, findings]).toMatchObject([2, [{ verdict: 'changed', symbol: 'fee' }]]);
});
