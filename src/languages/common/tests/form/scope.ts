// Keeps names from clashing when a test joins the file of a `TestForm`, by numbering the test and its support.

import type { Import } from '../../../../contracts/cases.js';
import type { Dialect, TestCode } from '../../../../contracts/test-syntax.js';
import type { FileScope, Removal } from '../file-syntax.js';
import { maskTest, ParsedCode, renameThroughout, withSuffix } from './code.js';
import type { TestForm } from './form.js';
import { listDeclaredNames } from './outline.js';

const mostRenames = 50;

/** The test as it can join these names and this support, to which its own are added. */
export function withFreeNames(
  form: TestForm,
  given: TestCode,
  names: Set<string>,
  support: string[],
): TestCode {
  let test = given;
  for (let count = 2; names.has(test.name) && count < names.size + 3; count++) {
    test = withSuffix(form, given, String(count));
  }
  if (test.support.length > 0) {
    const fingerprint = (code: string) => new ParsedCode(form, code).fingerprint();
    const known = new Set(support.map(fingerprint));
    const isNew = (code: string) => !known.has(fingerprint(code));
    const taken = new Set([...names, ...support.flatMap((code) => listDeclaredNames(form, code))]);
    for (let turn = 0; turn < mostRenames; turn++) {
      const renamable = test.support.filter((code) => isNew(code) && !form.isAmbient?.(code));
      const clash = renamable
        .flatMap((code) => listDeclaredNames(form, code))
        .find((name) => taken.has(name));
      if (!clash) break;
      test = renameThroughout(form, test, clash, countUp(clash));
    }
    support.push(...test.support.filter(isNew));
  }
  names.add(test.name);
  return test;
}

/** `helper`, `helper2`, `helper3`. */
function countUp(name: string): string {
  return name.replace(/\d*$/, (count) => String(Number(count || 1) + 1));
}

/** Unused support goes even if a new test brings it back, for it may lie in a group that the test cannot see. */
export function openScope(form: TestForm, removal: Removal, dialect: Dialect): FileScope {
  const names = new Set(removal.staying.map(({ name }) => name));
  const support = removal.keptSupport.map(({ code }) => code);
  return {
    admit(given) {
      const test = withFreeNames(form, given, names, support);
      const { imports = [] } = form.scaffold(dialect, []);
      return { ...test, imports: [...imports, ...completeImports(form, test, dialect)] };
    },
    planSupport: () => ({
      add: support.slice(removal.keptSupport.length).filter((code) => !form.isMark?.(code)),
      remove: removal.unusedSupport,
    }),
  };
}

/** Its own, and the well-known ones for the names that it leaves unexplained. */
export function completeImports(form: TestForm, test: TestCode, dialect: Dialect): Import[] {
  const { imports } = test;
  const isNew = (one: Import) => one.local === '*' || !imports.some(({ local }) => local === one.local);
  return [...imports, ...form.guessImports(maskTest(form, test), dialect, imports).filter(isNew)];
}
