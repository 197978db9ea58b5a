import { expect, test } from 'vitest';
import { openIndex } from '../../src/analyse/code-index.js';
import { openFileChanges } from '../../src/gate/file-changes.js';
import { findLanguage } from '../../src/languages/registry.js';
import { projectOf } from '../support/folder.js';

async function open(files) {
  const [path] = Object.keys(files);
  const index = await openIndex(projectOf(files));
  const source = index.graph.file(path);
  const changes = await openFileChanges({ index, source, language: findLanguage(path) });
  const functions = source.symbols.filter(({ kind, parent }) => kind === 'function' && !parent);
  const found = Object.fromEntries(
    functions.map((symbol) => [symbol.name, changes.findFromSymbols([symbol])]),
  );
  return { found, onImport: changes.find([path], 'calls') };
}

test('finds the Python code that can change files, also where what it runs is not known for sure', async () => {
  const { found, onImport } = await open({
    'jobs.py': `import json, os, shutil, sqlite3, subprocess, sys
from os import remove as discard
from disk import STEPS, Cache, wipe

def renamed(path): discard(path)
def helper(path): wipe(path)
def method(folder): (folder / "a").unlink()
def moved(path, other): path.replace(other)
def appended(path): open(os.path.join(path, "a"), "a")
def database(path): sqlite3.connect(path)
def shell(path): subprocess.run(["rm", path])
def unknown(cache): cache.purge()
def by_name(name, path): getattr(shutil, name)(path)
def registered(path):
    for step in STEPS:
        step(path)
def reads(path, names):
    names.remove("a")
    sqlite3.connect(":memory:")
    sys.stdout.write(path.replace("a", "b"))
    with open(path, "rb") as file:
        return json.load(file), Cache().size()

SETTINGS = reads("a", ["a"])
if __name__ == "__main__":
    helper("data")
`,
    'disk.py': `import os, shutil
STEPS = []
def wipe(path): shutil.rmtree(path)
class Cache:
    def size(self): return len(os.listdir("cache"))
    def purge(self): os.rmdir("cache")
`,
  });
  expect(found).toEqual({
    renamed: 'discard in jobs.py',
    helper: 'shutil.rmtree in disk.py',
    method: 'unlink in jobs.py',
    moved: 'replace in jobs.py',
    appended: 'open in jobs.py',
    database: 'sqlite3.connect in jobs.py',
    shell: 'subprocess.run in jobs.py',
    unknown: 'os.rmdir in disk.py',
    by_name: 'shutil in jobs.py',
    registered: expect.any(String),
    reads: undefined,
  });
  expect(onImport).toBeUndefined();
});

test('finds the same in TypeScript', async () => {
  const { found, onImport } = await open({
    'jobs.ts': `import fs, { existsSync, readFileSync, rmSync as discard } from 'node:fs';
import Database from 'better-sqlite3';
import { remove } from 'fs-extra';
import { Cache } from './disk.js';

export const renamed = (path) => discard(path);
export const library = (path) => remove(path);
export const database = (path) => new Database(path);
export const appended = (path) => fs.openSync(path, 'a');
export const unknown = (cache) => cache.purge();
export const byName = (name, path) => fs[name](path);
export function reads(path, seen: Set<string>) {
  seen.delete(path);
  process.stdout.write(path);
  return existsSync(path) ? readFileSync(path, 'utf8') : new Cache().size();
}
if (existsSync('stale')) renamed('stale');
`,
    'disk.ts': `import fs from 'node:fs/promises';
export class Cache {
  size() { return fs.readdir('cache'); }
  purge() { return fs.rm('cache'); }
}
`,
  });
  expect(found).toEqual({
    renamed: 'discard in jobs.ts',
    library: 'remove in jobs.ts',
    database: 'Database in jobs.ts',
    appended: 'openSync in jobs.ts',
    unknown: 'fs.rm in disk.ts',
    byName: 'fs in jobs.ts',
    reads: undefined,
  });
  expect(onImport).toBe('discard in jobs.ts');
});

test.each([
  ['expect(Files.clean(dir, "#{dir}/log")).to be true', undefined],
  ['store = Files.new(dir)\n    expect(store.clean(log_path: dir, folder: dir)).to be true', undefined],
  ['Dir.chdir(dir) { expect(Files.clean).to be false }', undefined],
  ['expect(Files.clean).to be false', 'it calls clean on no temporary path'],
  ['expect(Files.clean("data", "log")).to be false', 'it calls clean on no temporary path'],
  ['expect(Files.clean(dir)).to be true', 'it leaves log_path to its default, which is a real path'],
])('where no run is watched, a temporary folder alone does not excuse %s', async (statement, objection) => {
  const source = 'def clean(folder = "data", log_path = "log")\n  FileUtils.rm_rf(folder)\nend\n';
  const [symbol] = (await findLanguage('a.rb').analysis()).parse('a.rb', source).model.symbols;
  const code = `it "cleans" do\n  Dir.mktmpdir do |dir|\n    ${statement}\n  end\nend`;
  const syntax = await findLanguage('a.rb').testSyntax();
  expect(syntax.findIndirectEffect({ code, support: [] }, source, symbol)).toBe(objection);
});
