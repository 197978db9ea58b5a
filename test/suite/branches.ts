/** Writes Ghost's test file for a made-up module as the write lane does, and merges versions of it with git. */
import { spawnSync } from 'node:child_process';
import { findLanguage } from '../../src/languages/registry.js';
import { headerComment } from '../../src/project/ghost-files.js';
import { describeLayout } from '../../src/suite/layout.js';
import { markerComment } from '../../src/suite/marker.js';
import { createFolder, writeFiles } from '../support/folder.js';

/** A member of a module is `{ kind, name }`. A function's tests also `raise` a class, or need a `library`. */
const templates = {
  function: [
    (name) => `export function ${name}(n) {\n  return n;\n}`,
    (name) => `def ${name}(n):\n    return n`,
  ],
  class: [(name) => `export class ${name} extends Error {}`, (name) => `class ${name}(Exception):\n    pass`],
};

export const fn = (name, more = {}) => ({ kind: 'function', name, ...more });

export function writeSource({ either }, members) {
  return `${members.map(({ kind, name }) => either(...templates[kind])(name)).join(either('\n\n', '\n\n\n'))}\n`;
}

export function writeTests({ syntax, dialect, named, isPython }, { name, raises, library, value = '1' }) {
  const write = (title, imports, expression, expected) => {
    const test = syntax.fromCase(`${name} ${title}`, { imports, setup: [], expression, expected }, dialect);
    return { test, comment: markerComment(name, 'observed', syntax.fingerprint(test.code, dialect)) };
  };
  const tests = [write('of one', named(name), `${name}(1)`, { kind: 'equals', value })];
  if (raises)
    tests.push(write('fails', named(name, raises), `${name}(-1)`, { kind: 'raises', error: raises }));
  if (library && isPython) {
    const imports = [...named(name), { module: library, local: library }];
    tests.push(write('of a module', imports, `${name}(${library})`, { kind: 'equals', value: library }));
  }
  return tests;
}

export async function readLayout(framework, members, committed) {
  const path = framework.either('cart.ts', 'shop/cart.py');
  const { model } = (await findLanguage(path).analysis()).parse(path, writeSource(framework, members));
  return describeLayout(model, framework.module, committed);
}

/** Adds the tests of `tested` to the committed `text`, or to a new file. */
export async function addTests(framework, members, tested, text?) {
  const edit = {
    header: text ? undefined : headerComment('cart'),
    add: tested.flatMap((member) => writeTests(framework, member)),
    layout: await readLayout(framework, members, text),
  };
  return framework.syntax.edit(text ?? '', edit, framework.dialect);
}

export function mergeWithGit({ base, ours, theirs }, ...flags) {
  const cwd = createFolder({});
  writeFiles(cwd, { base, ours, theirs });
  const args = ['merge-file', '--stdout', ...flags, 'ours', 'base', 'theirs'];
  const { status, stdout } = spawnSync('git', args, { cwd, encoding: 'utf8' });
  return { isClean: status === 0, text: stdout };
}
