// From evidence to a verdict. No rule runs anything or asks a model.
import type { Evidence, Verdict } from '../contracts/finding.js';

/** Why a verdict was reached, which decides its wording. */
export type Ground =
  | 'environment'
  | 'too-slow'
  | 'unstable'
  | 'sign'
  | 'raised-in-test'
  | 'already-failing'
  | 'volatile'
  | 'stated'
  | 'new-crash'
  | 'differs'
  | 'voted-bug'
  | 'open';

export interface Decision {
  verdict: Verdict;
  ground: Ground;
}

export const undecided: Decision = { verdict: 'unsure', ground: 'open' };

type Rule = (evidence: Evidence) => Decision | undefined;

/** Cheapest and surest first: the first rule with an opinion decides. */
const rules: Rule[] = [
  brokenEnvironment,
  unstableOnRerun,
  oracleObjects,
  raisedInTest,
  neverFinished,
  alreadyFailing,
  contradictsStatedIntent,
  newlyCrashes,
  behavesDifferently,
];

/** The errors that no wrong result can cause. */
const typingSlips = ['SyntaxError', 'IndentationError', 'NameError', 'ReferenceError', 'CompileError'];

/** Nothing when the evidence leaves it open, which happens only for a model's new test. */
export function decide(evidence: Evidence): Decision | undefined {
  for (const rule of rules) {
    const decision = rule(evidence);
    if (decision) return decision;
  }
  return undefined;
}

function brokenEnvironment({ failure, fresh, raisedInTest, before }: Evidence): Decision | undefined {
  if (!failure.environment) return undefined;
  if (failure.isClaim && before === 'passed') return undefined;
  // A new test that imports a package which is not there has made it up.
  if (fresh && raisedInTest) return undefined;
  return { verdict: 'environment', ground: 'environment' };
}

function unstableOnRerun({ rerunAgrees }: Evidence): Decision | undefined {
  if (rerunAgrees) return undefined;
  return { verdict: 'flaky', ground: 'unstable' };
}

function oracleObjects({ sign }: Evidence): Decision | undefined {
  if (!sign) return undefined;
  return { verdict: sign === 'sure' ? 'bug' : 'unsure', ground: 'sign' };
}

function raisedInTest({ raisedInTest, fresh, author, before, failure }: Evidence): Decision | undefined {
  if (!raisedInTest || before === 'passed') return undefined;
  // In a person's test most errors can also come from a wrong result, such as a field read from nothing.
  const isSlip = author === 'person' && typingSlips.includes(failure.type ?? '');
  if (!fresh && !isSlip) return undefined;
  return { verdict: 'test-mistake', ground: 'raised-in-test' };
}

function neverFinished({ author, failure, before }: Evidence): Decision | undefined {
  if (author !== 'person' || failure.kind !== 'timeout' || before === 'passed') return undefined;
  return { verdict: 'environment', ground: 'too-slow' };
}

function alreadyFailing({ author, before }: Evidence): Decision | undefined {
  if (author !== 'person' || before === 'passed' || before === 'unknown') return undefined;
  return { verdict: 'unsure', ground: 'already-failing' };
}

function contradictsStatedIntent({ author, fresh, volatile, before }: Evidence): Decision | undefined {
  if (author !== 'person' && author !== 'stated') return undefined;
  // An example of a function that reads the clock shows what it gave on the day.
  if (fresh && volatile && before !== 'passed') return { verdict: 'unsure', ground: 'volatile' };
  return { verdict: 'bug', ground: 'stated' };
}

function newlyCrashes(evidence: Evidence): Decision | undefined {
  if (!evidence.crashes || evidence.redeclared || !hasEverPassed(evidence)) return undefined;
  return { verdict: 'bug', ground: 'new-crash' };
}

function behavesDifferently(evidence: Evidence): Decision | undefined {
  if (!hasEverPassed(evidence)) return undefined;
  return { verdict: 'changed', ground: 'differs' };
}

function hasEverPassed({ fresh, before }: Evidence): boolean {
  return !fresh || before === 'passed';
}
