// Keeps names from clashing when a test joins the file of a `TestForm`, by numbering the test and its support.
import type { TestCode } from '../../../contracts/test-syntax.js';
import { Code, renameThroughout, withSuffix } from './code.js';
import type { TestForm } from './form.js';
import { namesDeclaredIn } from './read-file.js';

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
    const fingerprint = (code: string) => new Code(form, code).fingerprint();
    const known = new Set(support.map(fingerprint));
    const isNew = (code: string) => !known.has(fingerprint(code));
    const taken = new Set([...names, ...support.flatMap((code) => namesDeclaredIn(form, code))]);
    for (let turn = 0; turn < mostRenames; turn++) {
      const renamable = test.support.filter((code) => isNew(code) && !form.isAmbient?.(code));
      const clash = renamable.flatMap((code) => namesDeclaredIn(form, code)).find((name) => taken.has(name));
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
