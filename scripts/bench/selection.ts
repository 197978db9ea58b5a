import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { seededRandom } from '../../src/project/random.js';
import { confined } from './confined.js';
import { save, startDaemon } from './daemon.js';
import { install, scratchFolder, writeFiles } from './installed.js';
import { fetchPackage, type Package } from './packages.js';
import { printRows } from './table.js';
import { nodeTools, pythonTools } from './tools.js';

interface Subject extends Package {
  sources: string[];
  prepare(root: string): Promise<void>;
  suite: string[];
}

const subjects: Subject[] = [
  {
    registry: 'pypi',
    name: 'toolz==1.2.0',
    sources: ['toolz/itertoolz.py', 'toolz/dicttoolz.py', 'toolz/functoolz.py'],
    async prepare(root) {
      symlinkSync(await pythonTools('pytest', ['pytest']), join(root, '.venv'));
      writeFiles(root, { 'pytest.ini': '[pytest]\npythonpath = .\n' });
    },
    suite: ['.venv/bin/python', '-B', '-m', 'pytest', '-q', '--tb=no', '-p', 'no:cacheprovider'],
  },
  {
    registry: 'npm',
    name: 'zod@4.1.5',
    sources: ['src/v3/types.ts'],
    /** Version 3 of its API, with every fifth of its test files. */
    async prepare(root) {
      const kept = (folder: string, keeps: (name: string, at: number) => boolean) => {
        for (const name of readdirSync(join(root, folder)).filter((each, at) => !keeps(each, at)))
          rmSync(join(root, folder, name), { recursive: true });
      };
      kept('', (name) => name === 'src');
      kept('src', (name) => name === 'v3');
      kept('src/v3', (name) => name !== 'benchmarks');
      kept('src/v3/tests', (name, at) => !name.includes('.test.') || at % 5 === 0);
      cpSync(await nodeTools('vitest', ['vitest@4']), join(root, 'node_modules'), {
        recursive: true,
        verbatimSymlinks: true,
      });
      writeFiles(root, {
        'package.json': JSON.stringify({ type: 'module', scripts: { test: 'vitest' } }),
        'tsconfig.json': JSON.stringify({ compilerOptions: { paths: { 'zod/v3': ['./src/v3/index.ts'] } } }),
        'vitest.config.js': 'export default { resolve: { tsconfigPaths: true } };',
      });
    },
    suite: ['node', 'node_modules/vitest/vitest.mjs', 'run', '--pool', 'threads', '--no-cache'],
  },
];

const swaps: [RegExp, string][] = [
  [/ (===?) /, ' != '],
  [/ (!==?) /, ' == '],
  [/ < /, ' >= '],
  [/ > /, ' <= '],
  [/ is not /, ' is '],
  [/\bif (?=[a-z].*:$)/, 'if not '],
  [/\bif \((?=\w)/, 'if (!'],
  [/\breturn (?=\w[^(]*(\(.*\))?;?$)/, 'return 0; '],
];

/** Whether the tests that Ghost selects fail as often as the whole suite does, for one small fault after another. */
export async function run(args: string[]): Promise<void> {
  const options = {
    ghost: { type: 'string' },
    only: { type: 'string' },
    mutants: { type: 'string', default: '30' },
  } as const;
  const { values } = parseArgs({ args, options });
  const ghost = values.ghost ?? (await install());
  const rows: Record<string, Record<string, number>> = {};
  for (const subject of subjects.filter(({ name }) => name.startsWith(values.only ?? '')))
    rows[subject.name] = await measure(ghost, subject, Number(values.mutants));
  printRows(rows);
}

async function measure(ghost: string, subject: Subject, count: number): Promise<Record<string, number>> {
  const [root, copy] = [await fetchPackage(subject), scratchFolder('suite')];
  await subject.prepare(root);
  cpSync(root, copy, { recursive: true, verbatimSymlinks: true });
  writeFiles(root, { 'ghost.toml': '[watcher]\nwrite_tests = false\n' });
  const daemon = startDaemon(ghost, root);
  await daemon.next('ready');
  const check = (path: string, text: string) => {
    save(root, path, text);
    return daemon.next('checked', 'skipped');
  };
  const alreadyFailing = (await failuresOfSuite(copy, subject)) ?? 0;
  const counts = { Mutants: 0, 'Fail the suite': 0, Missed: 0, 'With files spared': 0, 'Files spared': 0 };
  for (const { path, original, text, line } of mutantsOf(root, subject.sources)) {
    if (counts.Mutants === count) break;
    save(copy, path, text);
    const failures = await failuresOfSuite(copy, subject);
    save(copy, path, original);
    if (failures === undefined) continue;
    const { type, failed = 0, spared = 0 } = await check(path, text);
    await check(path, original);
    if (type === 'skipped') continue;
    // Ghost need not run a test that fails with or without the fault.
    const isMissed = failed < failures - alreadyFailing;
    console.error(
      `${path}:${line}: the suite has ${failures - alreadyFailing} new failures, Ghost ${failed} in all; ${spared} files spared`,
    );
    counts.Mutants++;
    counts['Fail the suite'] += Number(failures > alreadyFailing);
    counts.Missed += Number(isMissed);
    counts['With files spared'] += Number(spared > 0);
    counts['Files spared'] += spared;
  }
  await daemon.stop();
  return counts;
}

/** Nothing if it hangs or does not load. */
async function failuresOfSuite(root: string, { suite }: Subject): Promise<number | undefined> {
  const { output } = await confined(root, suite, { timeout: 30_000 });
  const summary = /^ +Tests .*passed.*|^.*\d+ passed.* in \d.*/m.exec(output)?.[0];
  return summary && !/error/.test(summary) ? Number(/(\d+) failed/.exec(summary)?.[1] ?? 0) : undefined;
}

/** Every swap of an operator on an indented line of code, in a seeded order. */
function mutantsOf(root: string, paths: string[]) {
  const random = seededRandom(1);
  const all = paths.flatMap((path) => {
    const original = readFileSync(join(root, path), 'utf8');
    const lines = original.split('\n');
    return lines.flatMap((code, at) => {
      const swap =
        /^ {4,}(if|return|elif|const|\} else if) /.test(code) &&
        swaps.find(([pattern]) => pattern.test(code));
      const text = swap && lines.with(at, code.replace(...swap)).join('\n');
      return text ? [{ path, original, text, line: at + 1, order: random() }] : [];
    });
  });
  return all.sort((a, b) => a.order - b.order);
}
