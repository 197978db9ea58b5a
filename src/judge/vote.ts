import type { SourceContext } from '../analyse/source-context.js';
import type { Expectation } from '../contracts/cases.js';
import type { Model } from '../contracts/model.js';
import { agreesLoosely } from '../generate/builtin/examples/loosely.js';
import { promisedBy } from '../generate/model/context.js';
import { describe } from '../runners/process/describe-failure.js';
import type { Called } from '../runners/try-out.js';
import type { Examined } from './evidence.js';
import { Questions, type Vote } from './questions.js';

/** `votes` says what the model answered, a sentence each. */
export type Ballot = { votes: string[] } & (
  | { verdict: 'bug'; quote: string }
  | { verdict: 'test-mistake'; cause: Vote['cause'] }
  | { verdict: 'unsure'; seconded: boolean }
);

const leastConfidence = 0.7;

/**
 * The model's part of a verdict. A bug needs every answer to point at the code: the same expectation when the
 * result is worked out afresh, a vote that quotes the docs, and a second vote that agrees.
 */
export async function vote(context: SourceContext, model: Model, examined: Examined): Promise<Ballot> {
  const { symbol, test, evidence, now } = examined;
  const questions = new Questions(context, model, symbol);
  const votes: string[] = [];
  let seconded = false;
  const unsure = (why: string): Ballot => ({ verdict: 'unsure', seconded, votes: [...votes, why] });

  // Models like to expect checks on arguments that nobody promised, and asking again only repeats the wish.
  const inventsError = now?.case.expected.kind === 'raises' && now.result.outcome.status === 'returned';
  if (inventsError && !/rais|throw|reject|error|exception|fail/i.test(symbol.docs)) {
    return { verdict: 'test-mistake', cause: 'invented-behaviour', votes };
  }
  if (now) {
    const derived = await questions.derive(now.case);
    if (!derived) return unsure('The model gave no answer that could be read.');
    votes.push(`Asked afresh, without the code or the test, the model expects ${derived.slice(0, 200)}.`);
    if (!supports(derived, now.case.expected))
      return { verdict: 'test-mistake', cause: 'invented-behaviour', votes };
    if (!symbol.docs) return unsure('There are no docs to say which is right.');
    seconded = true;
  }
  const first = await questions.vote('shown', test.code, describe(evidence.failure));
  if (!first) return unsure('The model gave no vote that could be read.');
  votes.push(`The model voted ${first.cause} (${first.confidence}): ${first.reasoning.slice(0, 300)}`);
  if (first.confidence < leastConfidence) return unsure('That is not sure enough.');
  const blamesCode = first.cause === 'source-bug';
  if (blamesCode && !isQuoted(first.quote, promisedBy(symbol)))
    return unsure('It quoted nothing that stands in the docs.');
  if (now && !blamesCode) return unsure('It sided with the code only once it had seen it.');

  // With the two results swapped, a model that blames the code for whatever fails gives itself away.
  const swapped = now && swap(context, now);
  const second = await questions.vote(
    'hidden',
    swapped?.test ?? test.code,
    swapped?.failure ?? describe(evidence.failure),
  );
  const agrees = second && (second.cause === 'source-bug') === (swapped ? !blamesCode : blamesCode);
  if (!agrees)
    return unsure(`Its vote ${swapped ? 'with the two results swapped' : 'without the code'} did not agree.`);
  return blamesCode
    ? { verdict: 'bug', quote: first.quote, votes }
    : { verdict: 'test-mistake', cause: first.cause, votes };
}

function supports(derived: string, expected: Expectation): boolean {
  if (expected.kind === 'raises') return /error|exception|raise|throw/i.test(derived);
  return agreesLoosely({ kind: 'written', text: derived }, expected.value);
}

/** The same failure as if the test expected what the code gives, and the code gave what the test expects. */
function swap(
  { syntax, placement }: SourceContext,
  { case: found, result: { observation } }: Called,
): { test: string; failure: string } | undefined {
  if (!observation) return undefined;
  const [actual, wanted] = [found.expected, observation.expected];
  const gave = actual.kind === 'raises' ? `raised ${actual.error ?? 'an error'}` : `returned ${actual.value}`;
  const expects = wanted.kind === 'raises' ? `it to raise ${wanted.error ?? 'an error'}` : wanted.value;
  return {
    test: syntax.fromCase('case', { ...found, expected: wanted }, placement.dialect).code,
    failure: `${found.expression} ${gave}; the test expects ${expects}`,
  };
}

function isQuoted(quote: string, docs: string): boolean {
  const wordsOf = (text: string) => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  return (
    wordsOf(quote).length >= 3 && ` ${wordsOf(docs).join(' ')} `.includes(` ${wordsOf(quote).join(' ')} `)
  );
}
