// Makes a failing test of an input on which two versions differ.

import type { SourceContext } from '../../analyse/source-context.js';
import type { Case } from '../../contracts/cases.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { FailingTest } from '../../contracts/finding.js';
import type { Versions } from '../../contracts/versions.js';
import { showsRegression } from '../../findings/record-findings.js';
import { judgeCalls } from '../../judge/judge.js';
import { tryOut } from '../../runners/try-out.js';

/** Fresh processes have the last word, since earlier calls may have left state behind in the two that searched. */
export async function judgeDifference(
  context: SourceContext,
  versions: Versions,
  symbol: CodeSymbol,
  found: Case,
): Promise<FailingTest | undefined> {
  const test = context.syntax.fromCase(
    `${symbol.name} gives what it gave before`,
    found,
    context.placement.dialect,
  );
  const [first] = await tryOut(context, [test]);
  if (first?.status !== 'failed') return undefined;
  const [failingTest] = await judgeCalls(context, [{ test, symbol, basis: 'observed', first }], versions);
  if (!failingTest?.held || failingTest.evidence.before !== 'passed') return undefined;
  const regression: FailingTest = { ...failingTest, held: { ...failingTest.held, regression: true } };
  return showsRegression(regression) ? regression : undefined;
}
