// The names that a piece of test code declares, uses and imports.
import type { Import } from '../../../contracts/cases.js';
import type { TestCode } from '../../../contracts/test-syntax.js';

export interface Names {
  /** Declared at the top level. */
  binds: string[];
  /** Read from the top level or beyond, once for each mention. */
  uses: string[];
}

/** `import os.path` binds `os`. */
export function boundName({ local }: Import): string {
  return local.split('.')[0] ?? local;
}

export function sameImport(a: Import, b: Import): boolean {
  return a.module === b.module && a.name === b.name && a.local === b.local;
}

export function distinctImports(imports: Import[]): Import[] {
  return imports.filter((one, index) => imports.findIndex((other) => sameImport(one, other)) === index);
}

export function withoutImports(imports: Import[], unwanted: Import[]): Import[] {
  return imports.filter((one) => !unwanted.some((other) => sameImport(one, other)));
}

/** Of the imports that have one local name, the first. Wildcards all stay. */
export function keepFirstByName(imports: Import[]): Import[] {
  const isFirst = (one: Import, at: number) => imports.findIndex(({ local }) => local === one.local) === at;
  return imports.filter((one, at) => one.local === '*' || isFirst(one, at));
}

/** Those that bind one of `names`, and the wildcards. */
export function selectImports(names: Iterable<string>, imports: Import[]): Import[] {
  const used = new Set(names).add('*');
  return distinctImports(imports.filter((imported) => used.has(boundName(imported))));
}

/** The `pieces` that these names lead to, in their own order, and every name read on the way. */
export function followUses<T extends Names>(
  uses: string[],
  pieces: T[],
): { pieces: T[]; names: Set<string> } {
  const names = new Set(uses);
  const found = new Set<T>();
  for (const name of names) {
    for (const piece of pieces) {
      if (found.has(piece) || !piece.binds.includes(name)) continue;
      found.add(piece);
      for (const used of piece.uses) names.add(used);
    }
  }
  return { pieces: pieces.filter((piece) => found.has(piece)), names };
}

/** The same change to a test's code and to each piece of its support. */
export function changeCode(test: TestCode, change: (code: string) => string): TestCode {
  return { ...test, code: change(test.code), support: test.support.map(change) };
}

/** Strings and comments count too: a name that is avoided needlessly costs nothing. */
export function collectIdentifiers(...code: string[]): Set<string> {
  return new Set(code.join(' ').match(/[\p{ID_Continue}$]+/gu));
}

export function freshName(
  name: string,
  taken: Set<string>,
  numbered: (name: string, count: number) => string,
): string {
  let fresh = name;
  for (let count = 2; taken.has(fresh); count++) fresh = numbered(name, count);
  return fresh;
}

export function capitalise(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}
