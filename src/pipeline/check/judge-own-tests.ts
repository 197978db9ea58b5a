import type { SourceContext } from '../../analyse/source-context.js';
import type { Witness } from '../../contracts/finding.js';
import { examine, type Suspect } from '../../judge/evidence.js';
import type { Past } from '../../judge/past.js';
import { decide } from '../../judge/rules.js';
import { witnessOf } from '../../judge/witness.js';
import { type Tried, tryOut } from '../../runners/try-out.js';
import { casesOf } from '../../suite/identity.js';
import type { OwnTest, SuiteFile } from '../../suite/suite.js';
import { testableSymbol } from '../outdated-tests.js';
import type { Failed } from './rerun.js';

/**
 * Judges the failures in one of Ghost's files that calling the code directly can explain, which gives their
 * values. The others are handed back, to be judged as the runner reported them.
 */
export async function judgeOwnTests(
  context: SourceContext,
  suite: SuiteFile,
  past: Past,
  failed: Failed[],
): Promise<{ witnesses: Witness[]; left: Failed[] }> {
  // A hang or a crash takes the whole file with it, so every test in it is a suspect.
  const wholeFile = failed.some(
    ({ kind, failure }) => kind === 'file-failed' && /timeout|crash/.test(failure.kind),
  );
  const own = suite.own.filter(
    ({ test }) => casesOf(context, test) && (wholeFile || failed.some(({ name }) => name === test.name)),
  );
  const tried =
    own.length > 0
      ? await tryOut(
          context,
          own.map(({ test }) => test),
        )
      : [];
  const witnesses = (await judgeTried(context, suite, past, own, tried)).map(({ witness }) => witness);
  const explained = ({ kind, name }: Failed) =>
    witnesses.some((witness) => witness.name === name || (kind === 'file-failed' && wholeFile));
  return { witnesses, left: failed.filter((one) => !explained(one)) };
}

/** `tried` has the first result of each of `own`. */
export async function judgeTried(
  context: SourceContext,
  suite: SuiteFile,
  past: Past,
  own: OwnTest[],
  tried: (Tried | undefined)[],
): Promise<{ witness: Witness; passedBefore: boolean }[]> {
  const suspects = own.flatMap(({ test, basis, symbol: name }, at): Suspect[] => {
    const [first, symbol] = [tried[at], testableSymbol(context, name)];
    return first?.status === 'failed' && symbol ? [{ test, symbol, basis, first, fresh: false }] : [];
  });
  return (await examine(context, past, suspects)).flatMap((examined) => {
    const decision = decide(examined.evidence);
    const passedBefore = examined.evidence.before === 'passed';
    return decision
      ? [{ witness: witnessOf(context, past, examined, decision, suite.path), passedBefore }]
      : [];
  });
}
