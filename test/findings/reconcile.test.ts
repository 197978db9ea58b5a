import fc from 'fast-check';
import { expect, test } from 'vitest';
import { reconcile } from '../../src/findings/reconcile.js';

/** A person's test that fails, blamed on `total` in cart.py. */
function failing(key, { verdict = 'bug', symbol = 'total', line = 3, suspects, basis, ...wording } = {}) {
  return {
    key,
    kind: 'test',
    testFile: 'test_cart.py',
    name: key,
    basis,
    tested: basis && symbol,
    verdict,
    blame: { file: 'cart.py', symbol, line, suspects: suspects?.map((name) => ({ file: 'cart.py', name })) },
    wording: { summary: `${key} fails`, evidence: [], ...wording },
  };
}

/** Feeds runs to `reconcile` one after another. By default each runs every test again. */
function history(dismissals = []) {
  const state = { open: [], dismissals };
  let runs = 0;
  const run = (tests, more = {}) => {
    const result = reconcile(state, {
      failing: tests,
      wasRetested: () => true,
      time: `run ${++runs}`,
      ...more,
    });
    const gone = [...result.written, ...result.closed.map(({ finding }) => finding)].map(({ id }) => id);
    state.open = [...state.open.filter(({ id }) => !gone.includes(id)), ...result.written];
    return result;
  };
  return { state, run };
}

test('one cause is one finding, and two causes are two', () => {
  const { news } = history().run([failing('a'), failing('b'), failing('c', { symbol: 'tax' })]);
  expect(news).toMatchObject([
    { fresh: true, symbol: 'total' },
    { fresh: true, symbol: 'tax' },
  ]);
});

test('what the machine lacks is one finding, wherever it shows', () => {
  const lacks = (key, symbol, summary) => failing(key, { verdict: 'environment', symbol, summary });
  const { written } = history().run([
    lacks('a', 'total', 'No redis'),
    lacks('b', 'tax', 'No redis'),
    lacks('c', 'tax', 'No yaml'),
  ]);
  expect(written.map(({ summary, failingTests }) => [summary, failingTests.length])).toEqual([
    ['No redis', 2],
    ['No yaml', 1],
  ]);
});

test('a finding keeps its words when only one of two equal tests runs again', () => {
  const { run, state } = history();
  run([failing('a'), failing('b')]);
  run([failing('a')], { wasRetested: ({ key }) => key === 'a' });
  expect(state.open).toMatchObject([{ summary: 'a fails' }]);
});

test('a finding takes the words of its gravest test, and among those of an example', () => {
  const tests = [
    failing('a', { verdict: 'changed', basis: 'observed' }),
    failing('b'),
    failing('example', { basis: 'stated' }),
  ];
  expect(history().run(tests).news).toMatchObject([{ verdict: 'bug', summary: 'example fails' }]);
});

test('a test that goes on failing is no news, and its finding keeps its id and its time', () => {
  const { run, state } = history();
  const [{ id }] = run([failing('a')]).written;
  expect(run([failing('a')])).toMatchObject({ written: [], news: [], closed: [] });
  expect(run([failing('b', { summary: 'other words' })])).toMatchObject({ news: [], closed: [] });
  expect(state.open).toMatchObject([{ id, openedAt: 'run 1', summary: 'other words' }]);
});

test('a change is shown again when the code gives yet another result', () => {
  const { run } = history();
  const gives = (now) => [
    failing('a', { verdict: 'changed', change: { input: 'total()', before: '1', now } }),
  ];
  run(gives('2'));
  expect(run(gives('3')).news).toMatchObject([{ fresh: false, change: { now: '3' } }]);
});

test('a finding closes only once each of its tests has run again and passed', () => {
  const { run } = history();
  run([failing('a'), failing('b')]);
  expect(run([], { wasRetested: undefined }).closed).toEqual([]);
  expect(run([], { wasRetested: ({ key }) => key === 'a' }).closed).toEqual([]);
  expect(run([], { wasRetested: ({ key }) => key === 'b' }).closed).toMatchObject([{ how: 'fixed' }]);
});

test('a change that turns out to be a bug is replaced, and not fixed', () => {
  const { run } = history();
  run([failing('a', { verdict: 'changed' })]);
  expect(run([failing('b')])).toMatchObject({
    closed: [{ how: 'replaced', hasSuccessor: true }],
    news: [{ verdict: 'bug', fresh: true }],
  });
});

test('blame stays with the first cause through later edits, and moves once that is put back', () => {
  const { run, state } = history();
  run([failing('a', { suspects: ['total'] })]);
  run([failing('a', { symbol: 'tax', suspects: ['total', 'tax'] })]);
  expect(state.open).toMatchObject([{ symbol: 'total' }]);
  expect(run([failing('a', { symbol: 'tax', suspects: ['tax'] })])).toMatchObject({
    closed: [{ how: 'replaced', finding: { symbol: 'total' } }],
    news: [{ symbol: 'tax' }],
  });
  expect(JSON.stringify(state.open)).not.toContain('suspects');
});

test('blame that no edit bore out does not follow each later edit', () => {
  const { run, state } = history();
  run([failing('a', { symbol: '' })]);
  expect(run([failing('a', { symbol: 'tax', suspects: ['tax'] })])).toMatchObject({ closed: [], news: [] });
  expect(state.open).toMatchObject([{ symbol: '' }]);
});

test('a dismissal silences its test alone and, once that has passed, only the same failure', () => {
  const failingTest = failing('a');
  const { run } = history([{ failingTest }]);
  expect(run([failing('a', { summary: 'another failure' })])).toMatchObject({
    news: [],
    passedDismissals: [],
  });
  expect(run([failing('b')])).toMatchObject({
    news: [{ summary: 'b fails' }],
    passedDismissals: [{ failingTest }],
  });

  const later = history([{ failingTest, passedSince: true }]);
  expect(later.run([failing('a')]).news).toEqual([]);
  expect(later.run([failing('a', { summary: 'another failure' })]).news).toHaveLength(1);
});

test('a dismissed change opens no finding through another test, until its code changes', () => {
  const showing = (key, code) => {
    const one = failing(key);
    return { ...one, verdict: 'changed', basis: 'observed', blame: { ...one.blame, code } };
  };
  const { run } = history([{ failingTest: showing('a', 'slipped'), change: { code: 'slipped' } }]);
  expect(run([showing('b', 'slipped')]).news).toEqual([]);
  expect(run([showing('b', 'edited again')]).news).toHaveLength(1);
});

test('closing a finding by hand does not count as a pass of a dismissed test', () => {
  expect(history([{ failingTest: failing('a') }]).run([], { closing: 'dismissed' }).passedDismissals).toEqual(
    [],
  );
});

test('after any runs, each failing test is in exactly one finding, and the same run again changes nothing', () => {
  const tests = fc.uniqueArray(
    fc.record({
      key: fc.constantFrom('a', 'b', 'c', 'd'),
      verdict: fc.constantFrom('bug', 'changed', 'unsure', 'flaky', 'environment'),
      symbol: fc.constantFrom('total', 'tax', ''),
    }),
    { selector: ({ key }) => key },
  );
  fc.assert(
    fc.property(fc.array(tests, { maxLength: 5 }), (runs) => {
      const { run, state } = history();
      for (const results of runs) {
        const failingTests = results.map(({ key, ...more }) => failing(key, more));
        run(failingTests);
        const held = state.open.flatMap((finding) => finding.failingTests.map(({ key }) => key));
        expect(held.sort()).toEqual(results.map(({ key }) => key).sort());
        expect(run(failingTests)).toMatchObject({ written: [], news: [], closed: [] });
      }
    }),
    { seed: 16, numRuns: 200 },
  );
});
