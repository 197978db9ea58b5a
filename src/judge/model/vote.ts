// The model's part of a verdict, for a new test of its own that the rules leave open.

import type { SourceContext } from '../../analyse/source-context.js';
import type { Expectation } from '../../contracts/cases.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Failure } from '../../contracts/results.js';
import { formatFailure } from '../../contracts/results.js';
import type { TestCode } from '../../contracts/test-syntax.js';
import { agreesLoosely } from '../../generate/examples/loosely.js';
import { cleanDocs } from '../../generate/model/context.js';
import type { CalledCase } from '../../runners/try-out.js';
import type { Questions, Vote } from './questions.js';

/** `votes` says what the model answered, a sentence each. */
export type Ballot = { votes: string[] } & (
  | { verdict: 'bug'; quote: string }
  | { verdict: 'test-mistake'; cause: Vote['cause'] }
  | { verdict: 'unsure'; seconded: boolean }
);

export interface DisputedTest {
  symbol: CodeSymbol;
  test: TestCode;
  failure: Failure;
  /** If the test is one call and one expectation: that, and what the call gave. */
  now?: CalledCase;
}

type TestWriting = Pick<SourceContext, 'syntax' | 'placement'>;

const leastConfidence = 0.7;
const mentionsErrors = /rais|throw|reject|error|exception|fail/i;

/**
 * A bug needs every answer to point at the code: the same expectation when the result is worked out afresh, a vote
 * that quotes the docs, and a second vote that agrees.
 */
export async function vote(
  questions: Pick<Questions, 'derive' | 'vote'>,
  writing: TestWriting,
  { symbol, test, failure, now }: DisputedTest,
): Promise<Ballot> {
  const votes: string[] = [];
  let seconded = false;
  const unsure = (why: string): Ballot => ({ verdict: 'unsure', seconded, votes: [...votes, why] });
  const invented: Ballot = { verdict: 'test-mistake', cause: 'invented-behaviour', votes };

  if (now) {
    // Models like to expect checks on arguments that nobody promised, and asking again only repeats the wish.
    const expectsError = now.case.expected.kind === 'raises' && now.result.outcome.status === 'returned';
    if (expectsError && !mentionsErrors.test(symbol.docs)) return invented;
    const derived = await questions.derive(now.case);
    if (!derived) return unsure('The model gave no answer that could be read.');
    votes.push(`Asked afresh, without the code or the test, the model expects ${derived.slice(0, 200)}.`);
    if (!supports(derived, now.case.expected)) return invented;
    if (!symbol.docs) return unsure('There are no docs to say which is right.');
    seconded = true;
  }

  const first = await questions.vote('shown', test.code, formatFailure(failure));
  if (!first) return unsure('The model gave no vote that could be read.');
  votes.push(`The model voted ${first.cause} (${first.confidence}): ${first.reasoning.slice(0, 300)}`);
  if (first.confidence < leastConfidence) return unsure('That is not sure enough.');
  const blamesCode = first.cause === 'source-bug';
  if (blamesCode && !isQuoted(first.quote, cleanDocs(symbol)))
    return unsure('It quoted nothing that stands in the docs.');
  if (now && !blamesCode) return unsure('It sided with the code only once it had seen it.');

  // With the two results swapped, a model that blames the code for whatever fails gives itself away.
  const swapped = now && swapResults(writing, now);
  if (swapped) {
    const second = await questions.vote('hidden', swapped.test, swapped.failure);
    if (!second || second.cause === 'source-bug')
      return unsure('Its vote with the two results swapped did not agree.');
  } else {
    const second = await questions.vote('hidden', test.code, formatFailure(failure));
    if (!second || (second.cause === 'source-bug') !== blamesCode)
      return unsure('Its vote without the code did not agree.');
  }
  if (blamesCode) return { verdict: 'bug', quote: first.quote, votes };
  return { verdict: 'test-mistake', cause: first.cause, votes };
}

function supports(derived: string, expected: Expectation): boolean {
  if (expected.kind === 'raises') return /error|exception|raise|throw/i.test(derived);
  return agreesLoosely({ kind: 'written', text: derived }, expected.value);
}

/** The same failure as if the test expected what the code gives, and the code gave what the test expects. */
function swapResults(
  { syntax, placement }: TestWriting,
  now: CalledCase,
): { test: string; failure: string } | undefined {
  const actual = now.case.expected;
  const expected = now.result.observation?.expected;
  if (!expected) return undefined;
  const gave = actual.kind === 'raises' ? `raised ${actual.error ?? 'an error'}` : `returned ${actual.value}`;
  const expects = expected.kind === 'raises' ? `it to raise ${expected.error ?? 'an error'}` : expected.value;
  return {
    test: syntax.fromCase('case', { ...now.case, expected }, placement.dialect).code,
    failure: `${now.case.expression} ${gave}; the test expects ${expects}`,
  };
}

function isQuoted(quote: string, docs: string): boolean {
  const split = (text: string) => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const words = split(quote);
  return words.length >= 3 && ` ${split(docs).join(' ')} `.includes(` ${words.join(' ')} `);
}
