import type { Basis, Verdict } from '../contracts/finding.js';
import type { Failure } from '../contracts/results.js';

/** What is known of one failing test before any model is asked. */
export interface Evidence {
  author: Basis | 'person';
  /** Just generated: it has never been seen to pass. */
  fresh: boolean;
  failure: Failure;
  /** An error, not a failed check, that never passed through the project's source. */
  raisedInTest: boolean;
  /** The source hangs, or fails with an error that it does not raise on purpose. */
  crashes: boolean;
  rerunAgrees: boolean;
  /** On the last good version. `unchanged`: that is this version, and only the test is new. */
  before: 'passed' | 'failed' | 'unchanged' | 'unknown';
  /** The symbol's signature or docs changed with its code. */
  redeclared: boolean;
  /** The symbol reads the clock, chance or the machine. */
  volatile: boolean;
}

export type Ground =
  | 'environment'
  | 'too-slow'
  | 'unstable'
  | 'raised-in-test'
  | 'already-failing'
  | 'volatile'
  | 'stated'
  | 'new-crash'
  | 'differs';

export interface Decision {
  verdict: Verdict;
  ground: Ground;
}

type Rule = (evidence: Evidence) => Decision | false;

/** Cheapest and surest first: the first rule with an opinion decides. */
const rules: Rule[] = [
  brokenEnvironment,
  unstableOnRerun,
  raisedInTest,
  neverFinished,
  alreadyFailing,
  contradictsStatedIntent,
  newlyCrashes,
  differsFromBefore,
];

/** Nothing when the evidence leaves it open, which happens only for a model's new test. */
export function decide(evidence: Evidence): Decision | undefined {
  for (const rule of rules) {
    const decision = rule(evidence);
    if (decision) return decision;
  }
  return undefined;
}

function brokenEnvironment({ failure, fresh, raisedInTest, before }: Evidence): Decision | false {
  if (failure.isClaim && before === 'passed') return false;
  // A new test that imports a package which is not there has made it up.
  return (
    Boolean(failure.environment) &&
    !(fresh && raisedInTest) && { verdict: 'environment', ground: 'environment' }
  );
}

function unstableOnRerun({ rerunAgrees }: Evidence): Decision | false {
  return !rerunAgrees && { verdict: 'flaky', ground: 'unstable' };
}

function raisedInTest({ raisedInTest, fresh, author, before, failure }: Evidence): Decision | false {
  // In a person's test most errors can also come from a wrong result, such as a field read from nothing.
  const slip =
    author === 'person' &&
    before !== 'passed' &&
    /^(Syntax|Indentation|Name|Reference|Compile)Error$/.test(failure.type ?? '');
  return (
    raisedInTest &&
    (slip || (fresh && before !== 'passed')) && { verdict: 'test-mistake', ground: 'raised-in-test' }
  );
}

function neverFinished({ author, failure, before }: Evidence): Decision | false {
  return (
    author === 'person' &&
    failure.kind === 'timeout' &&
    before !== 'passed' && { verdict: 'environment', ground: 'too-slow' }
  );
}

function alreadyFailing({ author, before }: Evidence): Decision | false {
  return (
    author === 'person' &&
    (before === 'failed' || before === 'unchanged') && { verdict: 'unsure', ground: 'already-failing' }
  );
}

function contradictsStatedIntent({ author, fresh, volatile, before }: Evidence): Decision | false {
  if (author !== 'person' && author !== 'stated') return false;
  // An example of a function that reads the clock shows what it gave on the day.
  if (fresh && volatile && before !== 'passed') return { verdict: 'unsure', ground: 'volatile' };
  return { verdict: 'bug', ground: 'stated' };
}

function newlyCrashes({ crashes, fresh, before, redeclared }: Evidence): Decision | false {
  return crashes && !redeclared && (!fresh || before === 'passed') && { verdict: 'bug', ground: 'new-crash' };
}

function differsFromBefore({ fresh, before }: Evidence): Decision | false {
  return (!fresh || before === 'passed') && { verdict: 'changed', ground: 'differs' };
}
