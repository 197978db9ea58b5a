// Tells whether the code behind a symbol is the same in two versions of its file, whatever else has changed there.

import type { FileModel } from '../contracts/code-model.js';
import { groupBy } from '../project/collections.js';
import { shortHash } from '../project/hash.js';
import { listUsedNames, mapContents } from './diff.js';
import { reachable } from './set-map.js';

/** The name itself, and those of the declarations and imports of its file that it uses, at any distance. */
export function listNamesBehind(file: FileModel, name: string): string[] {
  const declarations = groupBy([...file.symbols, ...file.definitions], (one) => one.name);
  const listUsed = (user: string) =>
    (declarations.get(user) ?? []).flatMap((one) => listUsedNames(file, one));
  return [name, ...reachable([name], listUsed)];
}

/** Unmoved by layout, comments, and edits of what the symbol does not use. The empty name stands for the whole file. */
export function hashCodeBehind(file: FileModel, name: string): string {
  if (name === '') return file.codeHash;
  const contents = mapContents(file);
  const names = listNamesBehind(file, name).filter((one) => contents.has(one));
  return shortHash(...names.sort().map((one) => `${one} ${contents.get(one)}`));
}
