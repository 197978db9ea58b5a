import type { TestCode } from '../../../contracts/test-syntax.js';
import { Code, renameIn, withSuffix } from './code.js';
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
  for (let count = 2; names.has(test.name) && count < names.size + 3; count++)
    test = withSuffix(form, given, String(count));
  const printOf = (code: string) => new Code(form, code).fingerprint();
  const prints = new Set(given.support.length > 0 ? support.map(printOf) : []);
  const declared = given.support.length > 0 ? support.flatMap((code) => namesDeclaredIn(form, code)) : [];
  const unknown = ({ support: own }: TestCode) => own.filter((code) => !prints.has(printOf(code)));
  for (let turn = 0; turn < mostRenames; turn++) {
    const clash = unknown(test)
      .flatMap((code) => (form.isAmbient?.(code) ? [] : namesDeclaredIn(form, code)))
      .find((name) => names.has(name) || declared.includes(name));
    if (!clash) break;
    test = renameIn(
      form,
      test,
      clash,
      clash.replace(/\d*$/, (count) => String(Number(count || 1) + 1)),
    );
  }
  names.add(test.name);
  support.push(...unknown(test));
  return test;
}
