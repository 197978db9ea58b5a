import { expect, test } from 'vitest';
import { Questions } from '../../src/judge/model/questions.js';
import { vote } from '../../src/judge/model/vote.js';
import { tryOut } from '../../src/runners/try-out.js';
import { targetOf } from '../support/target.js';

const limits = `def clamp(value: int, low: int, high: int) -> int:
    """Never gives less than low or more than high."""
    if value > high:
        return high + 1
    return max(value, low)
`;

const voting = (cause, quote = 'more than high', confidence = 0.9) =>
  JSON.stringify({ reasoning: 'Because.', cause, quote, confidence });
/** It blames the code only when the code returns 10, so not once the two results are swapped. */
const fairly = (quote, confidence) => (prompt) =>
  voting(prompt.includes('returned 10') ? 'source-bug' : 'invented-behaviour', quote, confidence);

/** Puts a failing test of `clamp(70, 0, 9)` to a model that derives `derived`, and votes by `answer`. */
async function ballotOn({
  answer,
  derived = '9',
  expected = { kind: 'equals', value: '9' },
  source = limits,
}) {
  const target = await targetOf({ 'limits.py': source });
  const [symbol] = target.source.symbols;
  const { imports } = target.syntax.reach({ symbol, placement: target.placement });
  const call = { imports, setup: [], expression: 'clamp(70, 0, 9)', expected };
  const code = target.syntax.fromCase('above', call, target.placement.dialect);
  const [{ failure, called }] = await tryOut(target, [code], target.worker);
  const prompts = [];
  const model = {
    async ask({ messages: [{ content }] }) {
      prompts.push(content);
      const isDerivation = content.includes('What should this give?');
      const text = isDerivation
        ? JSON.stringify({ reasoning: 'Because.', result: derived })
        : answer(content);
      return { status: 'answered', text };
    },
  };
  const ballot = await vote(new Questions(target, model, symbol), target, {
    symbol,
    test: code,
    failure,
    now: called,
  });
  return { ...ballot, prompts };
}

test('a bug needs a blind derivation, a vote that quotes the docs, and a blind vote on the swapped results', async () => {
  const { verdict, quote, prompts } = await ballotOn({ answer: fairly() });
  expect([verdict, quote]).toEqual(['bug', 'more than high']);
  expect(prompts.map((prompt) => prompt.includes('high + 1'))).toEqual([false, true, false]);
  expect(prompts[2]).toContain('clamp(70, 0, 9) returned 9; the test expects 10');
});

test.each([
  ['quotes words that are not in the docs', fairly('the result is always nine'), 'It quoted nothing'],
  ['quotes too little', fairly('high'), 'It quoted nothing'],
  ['is not confident', fairly(undefined, 0.5), 'not sure enough'],
  ['blames the code whichever result it is shown', () => voting('source-bug'), 'swapped did not agree'],
  ['sides with the code once it sees it', () => voting('invented-behaviour'), 'only once it had seen it'],
  ['answers in prose', () => 'It is probably a bug.', 'no vote that could be read'],
])('is unsure when the model %s', async (_, answer, reason) => {
  const { verdict, seconded, votes } = await ballotOn({ answer });
  expect([verdict, seconded, votes.at(-1)]).toEqual(['unsure', true, expect.stringContaining(reason)]);
});

test('an expectation that the model does not come to again is its own mistake, with no vote', async () => {
  const { verdict, prompts } = await ballotOn({ derived: '70' });
  expect([verdict, prompts.length]).toEqual(['test-mistake', 1]);
});

test('so is an error that the docs never mention, with no question at all', async () => {
  const { verdict, prompts } = await ballotOn({ expected: { kind: 'raises', error: 'ValueError' } });
  expect([verdict, prompts]).toEqual(['test-mistake', []]);
});

test('without docs nothing says which is right', async () => {
  const ballot = await ballotOn({ source: limits.replace(/ +""".*\n/, '') });
  expect(ballot).toMatchObject({ verdict: 'unsure', seconded: false });
});
