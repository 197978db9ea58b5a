import { expect, test } from 'vitest';
import { Corpus } from '../../src/generate/corpus.js';
import { findSuspicions } from '../../src/oracles/suspicions.js';
import { targetOf } from '../support/target.js';

test('the oracles inspect inputs that no search proposed', async () => {
  const target = await targetOf({
    'rates.py': 'def rate(code: int) -> int:\n    return fallback if code == 7 else code\n',
  });
  const corpus = new Corpus(target, target.source.symbols[0]);
  const trials = await corpus.open(1);
  const input = (value: number) => ({
    before: [],
    call: { ...trials.subject.plan.subject, row: [{ kind: 'number', value }] },
  });
  const [ordinary] = await trials.run([input(3)]);
  trials.setPlain(ordinary.input);
  expect(await findSuspicions(corpus)).toEqual([]);

  await (await corpus.open(1)).run([input(7)]);
  expect(await findSuspicions(corpus)).toMatchObject([
    { kind: 'crash', firm: true, call: { expression: 'rate(7)' } },
  ]);
});
