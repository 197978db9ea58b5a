import { cpSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { analyseFiles } from '../../src/analyse/analyse-files.js';
import { CodeIndex, openIndex } from '../../src/analyse/code-index.js';
import { pickReadLimits } from '../../src/analyse/read-source.js';
import { createFolder, projectOf, writeFiles } from '../support/folder.js';

const modules = (count) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, at) => [
      `src/m${at}.ts`,
      `import { f${at + 1} } from './m${at + 1}';\nexport const f${at} = () => f${at + 1}() + 1;`,
    ]),
  );

/** The files that a new run has to analyse, and its index. */
async function restart(project) {
  const index = new CodeIndex(project, { keeps: true });
  const updates = await index.rescan();
  await index.loadParsers();
  return { index, analysed: updates.map(({ path }) => path).sort() };
}

const stateOf = (index) =>
  index.graph.files().map((model) => [model, index.text(model.path), index.graph.imports(model.path)]);

test('a restart analyses only what changed meanwhile, even at the same size and time', async () => {
  const project = projectOf({ ...modules(40), 'half.py': 'def f(' });
  const at = (path) => join(project.root, path);
  expect((await restart(project)).analysed).toHaveLength(41);
  const { atime, mtime } = statSync(at('src/m1.ts'));
  writeFiles(project.root, {
    'src/m1.ts': modules(2)['src/m1.ts'].replace('+ 1;', '+ 2;'),
    'src/m2.ts': 'export const f2 = (',
  });
  utimesSync(at('src/m1.ts'), atime, mtime);
  utimesSync(at('src/m4.ts'), 1, 1);
  rmSync(at('src/m3.ts'));

  const { index, analysed } = await restart(project);
  expect(analysed.filter((path) => path !== 'half.py')).toEqual(['src/m1.ts', 'src/m2.ts']);
  expect(index.problem('half.py')).toMatch(/does not parse/);
  const afresh = stateOf(await openIndex(project));
  expect(stateOf(index)).toEqual(afresh);
  expect(stateOf((await restart(project)).index)).toEqual(afresh);
});

test('what a file held before a save is still known after .ghost/ was deleted', async () => {
  const project = projectOf(modules(3));
  await restart(project);
  const { index } = await restart(project);
  rmSync(join(project.root, '.ghost'), { recursive: true });
  writeFiles(project.root, { 'src/m0.ts': 'export const other = 1;' });
  const { before } = await index.update('src/m0.ts');
  expect([String(before.bytes), before.model.symbols[0].name]).toEqual([modules(1)['src/m0.ts'], 'f0']);
});

test('believes neither a damaged index nor one that came with a copy of the project', async () => {
  const project = projectOf(modules(3));
  await restart(project);
  const copy = { ...project, root: createFolder() };
  cpSync(project.root, copy.root, { recursive: true });
  expect((await restart(copy)).analysed).toHaveLength(3);
  const whole = readFileSync(join(project.root, '.ghost/index/main'));
  for (const damaged of ['', whole.subarray(0, -1), Buffer.concat([Buffer.from('x'), whole.subarray(1)])]) {
    writeFiles(project.root, { '.ghost/index/main': damaged });
    const { index, analysed } = await restart(project);
    expect([analysed.length, ...index.notices]).toEqual([3, expect.stringContaining('damaged')]);
  }
});

test('several threads give what one does', async () => {
  const files = { ...modules(450), 'a.py': 'def f():\n    return 1\n', 'half.ts': 'f(' };
  const limits = pickReadLimits(projectOf(files));
  const analyse = async (threads) => {
    const found = {};
    const take = (path, { stamp: _, ...analysed }) => {
      found[path] = analysed;
      // Holds this thread up, so that the other gets a share.
      if (threads > 1 && path === 'src/m0.ts')
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3000);
    };
    await analyseFiles(limits, Object.keys(files), take, threads);
    return found;
  };
  expect(await analyse(2)).toEqual(await analyse(1));
});

test('a model that was freed comes back the same', async () => {
  const { index } = await restart(projectOf(modules(320)));
  const edges = index.graph.edges();
  const [symbol] = index.graph.file('src/m0.ts').symbols;
  index.unloadModels();
  expect(index.graph.file('src/m0.ts').symbols[0]).not.toBe(symbol);
  expect(index.graph.edges()).toEqual(edges);
  expect(index.graph.callers({ file: 'src/m1.ts', name: 'f1' })).toHaveLength(1);
});
