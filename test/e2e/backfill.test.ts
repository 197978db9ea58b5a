import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { saveUncheckedFile } from '../../src/state/unchecked.js';
import { runOwn } from '../support/apps.js';
import { createProject, eventsOf } from '../support/ghost.js';
import { commitAll, git } from '../support/git.js';
import { startModelServer } from '../support/model-server.js';
import { partlyTested } from '../support/shop.js';

const ghostFiles = (project) =>
  readdirSync(join(project.root, 'tests')).filter((name) => name.includes('ghost'));

async function generate(project, ...args) {
  const run = await project.run(['generate', ...args]);
  const files = eventsOf(run, 'tests').flatMap(({ file, kept }) => (kept > 0 ? [file] : []));
  return { ...run, files, summary: eventsOf(run, 'summary')[0] };
}

async function withModel(settings = '') {
  const server = await startModelServer(() => ({ text: 'No.', usage: [400, 50] }));
  const ai = `[ai]\nprovider = "custom"\nmodel = "test-model"\nbase_url = "${server.baseUrl}"\n${settings}`;
  return { server, project: await createProject({ ...partlyTested, 'ghost.toml': ai }) };
}

test('works riskiest first, goes on where it stopped, repeats no test, and then changes nothing', async () => {
  const project = await createProject(partlyTested);
  expect(await generate(project, '--all', '--limit', '1')).toMatchObject({
    files: ['shop/payment.py'],
    summary: { stopped: 'limit', left: 3, before: { percent: 40 }, after: { percent: 70 }, tokens: 0 },
  });
  expect(await generate(project, '--all', '--target-coverage', '85')).toMatchObject({
    files: ['shop/stock.py'],
    summary: { stopped: 'target', after: { percent: 90 } },
  });
  expect(project.read('tests/test_shop_stock_ghost.py')).not.toContain('level(5)');
  expect(await generate(project, '--all')).toMatchObject({
    files: ['shop/labels.py'],
    summary: { left: 0, after: { percent: 100 } },
  });
  await runOwn(project, ['pytest', '-p', 'no:cacheprovider']);

  commitAll(project.root);
  expect((await generate(project, '--all')).summary).toMatchObject({ files: 0, kept: 0 });
  await project.remove('.ghost');
  await generate(project, '--all');
  expect(git(project.root, 'status', '--porcelain')).toBe('');
});

test('resumes after an interruption, and still tries the examples of what is covered', async () => {
  const project = await createProject({
    ...partlyTested,
    'shop/rounding.py': partlyTested['shop/rounding.py'].replace('    4\n', '    5\n'),
  });
  const ghost = project.launch(['generate', '--all', '--target-coverage', '100']);
  await ghost.next('tests');
  expect(await ghost.stop('SIGINT')).toMatchObject({ code: 2 });
  const rest = await generate(project, '--all');
  expect(rest.files.sort()).toEqual(['shop/labels.py', 'shop/stock.py']);
  expect(rest).toMatchObject({ code: 1, summary: { bugs: 1 } });
});

test('--dry-run and context send nothing, and show what is then sent', async () => {
  const { project, server } = await withModel();
  const [estimate] = eventsOf(await generate(project, '--all', '--dry-run'), 'estimate');
  expect(estimate.plan.map(({ file }) => file)).toEqual([
    'shop/payment.py',
    'shop/stock.py',
    'shop/labels.py',
  ]);
  const prompts = eventsOf(await project.run(['context', 'shop/payment.py']), 'prompt');
  expect([server.requests, server.listings, ghostFiles(project)]).toEqual([[], [], []]);

  const { summary } = await generate(project, '--all');
  expect(server.requests.slice(0, 2).map(({ prompt }) => prompt)).toEqual(
    prompts.map(({ system, user }) => `${system}\n${user}`),
  );
  expect([estimate.calls, summary.tokens]).toEqual([server.requests.length, 450 * server.requests.length]);
  const sent = server.requests.reduce((sum, { prompt }) => sum + prompt.length / 4, 0);
  expect(sent).toBeLessThan(estimate.tokens);
  expect(estimate.tokens).toBeLessThan(estimate.mostTokens);
});

test('stops when the budget is spent', async () => {
  const { project } = await withModel('max_tokens_per_day = 700\n');
  expect(await generate(project, '--all')).toMatchObject({
    files: ['shop/payment.py'],
    summary: { stopped: 'budget', left: 3, tokens: 450 },
  });
});

test('--review holds tests back as a diff with what each adds, until they are accepted or discarded', async () => {
  const project = await createProject(partlyTested);
  const run = await generate(project, '--all', '--review');
  expect(run.summary).toMatchObject({ kept: 0, after: { percent: 100 } });
  const { tests } = eventsOf(run, 'review').find(({ file }) => file === 'shop/payment.py');
  expect(tests.reduce((sum, { adds }) => sum + adds.branches, 0)).toBe(3);
  await generate(project, '--all');
  expect(ghostFiles(project)).toEqual([]);

  const { stdout } = await project.run(['review', 'shop/payment.py'], { json: false });
  const copy = await createProject();
  execFileSync('git', ['apply'], { cwd: copy.root, input: stdout });
  await project.run(['accept', 'shop/payment.py']);
  expect(project.read('tests/test_shop_payment_ghost.py')).toBe(
    copy.read('tests/test_shop_payment_ghost.py'),
  );

  await project.run(['review', '--discard', 'shop/labels.py']);
  const [first, ...others] = eventsOf(await project.run(['review']), 'review').flatMap(
    (review) => review.tests,
  );
  await project.run(['accept', first.id]);
  expect(project.read('tests/test_shop_stock_ghost.py').match(/(?<=def )\w+/g)).toEqual([first.name]);
  expect(eventsOf(await project.run(['review']), 'review')).toMatchObject([{ tests: others }]);
});

test("--into adds to a person's file in its style and encoding, and changes none of their lines", async () => {
  const theirs = [
    'import { describe, expect, it } from "vitest"',
    'import { sign } from "./sign"',
    '',
    'describe("sign", () => {',
    '    it("is 1 for 7", () => {',
    '        expect( sign(7) ).toBe(1) // mine',
    '    })',
    '})',
    '',
  ].join('\r\n');
  const project = await createProject({
    'sign.ts': "export const sign = (n: number) => (n < 0 ? 'below' : 1);\n",
    'sign.test.ts': `\ufeff${theirs}`,
  });
  expect(await generate(project, 'sign.ts', '--into', 'sign.test.ts')).toMatchObject({
    code: 0,
    files: ['sign.ts'],
  });
  const text = project.read('sign.test.ts');
  expect(text.slice(0, theirs.length + 1)).toBe(`\ufeff${theirs}`);
  expect(text).toMatch(
    /\r\nit\("sign .*", \(\) => \{\r\n {4}expect\(sign\(-\d\)\)\.toBe\("below"\)\r\n\}\)\r\n/,
  );
  await generate(project, 'sign.ts', '--force');
  expect(project.read('sign.test.ts')).toBe(text);
  expect((await generate(project, 'sign.ts', '--into', 'sign.ts')).code).toBe(2);
});

test('--into leaves the file as it was if one of its tests would then fail', async () => {
  const theirs =
    'from pathlib import Path\n\n\ndef test_short():\n    assert len(Path(__file__).read_text()) < 120\n';
  const project = await createProject({ ...partlyTested, 'tests/test_size.py': theirs });
  const run = await generate(project, 'shop/payment.py', '--into', 'tests/test_size.py');
  expect(eventsOf(run, 'error')).toMatchObject([
    { code: 'into-failed', message: expect.stringContaining('"test_short"') },
  ]);
  expect([run.code, project.read('tests/test_size.py'), ghostFiles(project)]).toEqual([2, theirs, []]);
});

test('shards on separate clones write different files, and their results merge', async () => {
  const origin = await createProject(partlyTested);
  commitAll(origin.root);
  const clones = [await createProject(), await createProject()];
  for (const { root } of clones) git(root, 'clone', '--quiet', origin.root, '.');
  const unchecked = [{ file: 'shop/stock.py', symbol: '', line: 1, reason: 'Time ran out.' }];
  for (const { root } of clones)
    await saveUncheckedFile(root, {
      file: 'shop/stock.py',
      stage: 'examples',
      symbols: unchecked,
      isWaiting: true,
    });
  const runs = await Promise.all(
    clones.map((clone, at) => generate(clone, '--all', '--shard', `${at + 1}/2`)),
  );
  expect(runs.every(({ files }) => files.length > 0)).toBe(true);
  expect(runs.flatMap(({ files }) => files).sort()).toEqual([
    'shop/labels.py',
    'shop/payment.py',
    'shop/stock.py',
  ]);
  const results = clones.map(({ root }, at) => join(root, runs[at].summary.results));
  expect(await origin.run(['report', results[0]])).toMatchObject({
    code: 2,
    events: [{ message: expect.stringContaining('shard 2 of 2') }],
  });

  for (const [at, clone] of clones.entries()) {
    cpSync(join(clone.root, 'tests'), join(origin.root, 'tests'), { recursive: true });
    await origin.save(`results/shard-${at}/${at + 1}-of-2.json`, readFileSync(results[at]));
  }
  const [merged] = eventsOf(await origin.run(['report', 'results']), 'report');
  expect(merged).toMatchObject({
    before: { percent: 40 },
    gaps: [],
    unchecked,
    kept: runs[0].summary.kept + runs[1].summary.kept,
  });
  expect(eventsOf(await origin.run(['report']), 'report')[0].coverage).toEqual(merged.coverage);
});

test.each(['0/2', '3/2', 'half'])('--shard %s is refused', async (shard) => {
  const project = await createProject();
  expect(await project.run(['generate', '--shard', shard])).toMatchObject({
    code: 2,
    events: [{ code: 'usage' }],
  });
});
