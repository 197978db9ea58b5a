import type { BlankedTest } from '../../../contracts/test-syntax.js';
import { rangesOf, unusedWithout } from './edit-form-imports.js';
import type { TestForm } from './form.js';
import { TestFile } from './read-file.js';
import { applySplices, type Range } from './splice.js';

/** An error in an import or in support is the error of each test that needs it. Every line keeps its number. */
export function blank(
  form: TestForm,
  text: string,
  errors: number[],
): { text: string; tests: BlankedTest[] } {
  const file = new TestFile(form, text);
  const isFaulty = ({ start, end }: Range) =>
    errors.some((line) => file.lines.at(start) <= line && line <= file.lines.at(end - 1));
  const imports = file.statements.flatMap(({ parts }) =>
    parts.filter(isFaulty).flatMap((part) => part.imports),
  );
  const gone = file.tests.filter((test) => {
    const { pieces, names } = file.needsOf([test]);
    return [test, ...pieces].some(isFaulty) || imports.some(({ local }) => names.has(local));
  });
  const tests = gone.map(({ name, line, end }) => ({ name, line, endLine: file.lines.at(end - 1) }));
  // Source with tests inside it must stay.
  if (gone.length === file.tests.length && !file.support.some(({ holders }) => !holders[0]))
    return { text: '', tests };
  const needs = file.needsOf(gone);
  const pieces = [...gone, ...needs.pieces.filter(isFaulty)];
  const ranges = [...pieces, ...rangesOf(file, unusedWithout(file, pieces, needs.names))];
  const blanks = ranges.map(({ start, end }) => ({
    start,
    end,
    text: text.slice(start, end).replace(/[^\n]/g, ''),
  }));
  return { text: applySplices(text, blanks), tests };
}
