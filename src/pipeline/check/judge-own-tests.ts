import { examine, type Suspect } from '../../judge/evidence.js';
import type { Past } from '../../judge/past.js';
import { decide } from '../../judge/rules.js';
import { witnessOf } from '../../judge/witness.js';
import type { Site } from '../../run/site.js';
import { type Tried, tryOut } from '../../run/try-out.js';
import type { Witness } from '../../state/finding.js';
import { casesOf } from '../../suite/identity.js';
import type { OwnTest, SuiteFile } from '../../suite/suite.js';
import { testableSymbol } from '../outdated-tests.js';
import type { Failed } from './rerun.js';

/**
 * Judges the failures in one of Ghost's files that calling the code directly can explain, which gives their
 * values. The others are handed back, to be judged as the runner reported them.
 */
export async function judgeOwnTests(
  site: Site,
  suite: SuiteFile,
  past: Past,
  failed: Failed[],
): Promise<{ witnesses: Witness[]; left: Failed[] }> {
  // A hang or a crash takes the whole file with it, so every test in it is a suspect.
  const wholeFile = failed.some(
    ({ kind, failure }) => kind === 'file-failed' && /timeout|crash/.test(failure.kind),
  );
  const own = suite.own.filter(
    ({ test }) => casesOf(site, test) && (wholeFile || failed.some(({ name }) => name === test.name)),
  );
  const tried =
    own.length > 0
      ? await tryOut(
          site,
          own.map(({ test }) => test),
        )
      : [];
  const witnesses = (await judgeTried(site, suite, past, own, tried)).map(({ witness }) => witness);
  const explained = ({ kind, name }: Failed) =>
    witnesses.some((witness) => witness.name === name || (kind === 'file-failed' && wholeFile));
  return { witnesses, left: failed.filter((one) => !explained(one)) };
}

/** `tried` has the first result of each of `own`. */
export async function judgeTried(
  site: Site,
  suite: SuiteFile,
  past: Past,
  own: OwnTest[],
  tried: (Tried | undefined)[],
): Promise<{ witness: Witness; passedBefore: boolean }[]> {
  const suspects = own.flatMap(({ test, basis, symbol: name }, at): Suspect[] => {
    const [first, symbol] = [tried[at], testableSymbol(site, name)];
    return first?.status === 'failed' && symbol ? [{ test, symbol, basis, first, fresh: false }] : [];
  });
  return (await examine(site, past, suspects)).flatMap((examined) => {
    const decision = decide(examined.evidence);
    const passedBefore = examined.evidence.before === 'passed';
    return decision ? [{ witness: witnessOf(site, past, examined, decision, suite.path), passedBefore }] : [];
  });
}
