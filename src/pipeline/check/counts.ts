/** Turns the results of a check into its `checked` events. */

import type { EventOf } from '../../contracts/events.js';
import type { LeftOut, TestResult } from '../../contracts/results.js';
import type { GhostError } from '../../project/error.js';
import { groupBy } from '../../project/group-by.js';
import type { Selection } from '../../select/select-tests.js';
import type { Widened } from '../../select/widen.js';
import type { Session } from '../session.js';
import type { CheckRequest } from './request.js';

export function countsOf(
  { index }: Session,
  { named }: CheckRequest,
  {
    byFile,
    spared,
    problems,
    unimported,
    leftOut,
  }: Selection & Pick<Widened, 'unimported'> & { problems: GhostError[]; leftOut: LeftOut[] },
  results: TestResult[],
  ms: number,
): EventOf<'checked'>[] {
  const resultsByFile = groupBy(results, ({ file }) => file);
  const isSource = (file: string) =>
    index.graph.file(file)?.test === false && index.graph.file(file)?.symbols.length !== 0;
  const counted = new Set(
    [...byFile].flatMap(([file, tests]) => (isSource(file) && !unimported.has(file) ? tests : [])),
  );
  // A test file is reported under its own name only if no source file stands for it, and any other file only if neither does.
  const standsIn = (file: string, tests: string[]) =>
    resultsByFile.has(file)
      ? !counted.has(file)
      : tests.some((test) => resultsByFile.has(test) && !counted.has(test) && !byFile.has(test));
  return [...byFile].flatMap(([file, tests]) => {
    const mine = tests.flatMap((test) => resultsByFile.get(test) ?? []);
    const count = (status: string) => mine.filter(({ outcome }) => outcome.status === status).length;
    const wanted =
      mine.length > 0
        ? named(file) || isSource(file) || standsIn(file, tests)
        : named(file) && problems.length === 0;
    const counts = { passed: count('passed'), failed: count('failed'), spared: spared.get(file) ?? 0 };
    const isPartial = leftOut.some((one) => one.file === file || (!one.excused && tests.includes(one.file)));
    const caveats = {
      ...(unimported.has(file) && { unimported: true }),
      ...(isPartial && { partial: true }),
    };
    return wanted ? [{ type: 'checked' as const, file, ...counts, ...caveats, ms }] : [];
  });
}
