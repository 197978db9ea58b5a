import type { Import } from '../../../contracts/cases.js';
import type { TestCode } from '../../../contracts/test-syntax.js';
import { boundName, type SuiteSyntax } from './suite-syntax.js';

/** Renames an import, or something that the support declares, throughout a test. */
export function renameIn(syntax: SuiteSyntax, test: TestCode, from: string, to: string): TestCode {
  return {
    ...test,
    code: syntax.rename(test.code, from, to),
    support: test.support.map((code) => syntax.rename(code, from, to)),
    imports: test.imports.map((imported) =>
      boundName(imported) === from ? aliased(imported, to) : imported,
    ),
  };
}

function aliased(imported: Import, local: string): Import {
  return imported.local.includes('.') ? { module: boundName(imported), local } : { ...imported, local };
}

/** Strings and comments count too: a name that is avoided needlessly costs nothing. */
export function wordsOf(...code: string[]): Set<string> {
  return new Set(code.join(' ').match(/[\p{ID_Continue}$]+/gu));
}

export function freshName(name: string, taken: Set<string>, numbered: SuiteSyntax['numbered']): string {
  let fresh = name;
  for (let count = 2; taken.has(fresh); count++) fresh = numbered(name, count);
  return fresh;
}
