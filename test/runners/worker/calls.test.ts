import { expect, test } from 'vitest';
import { targetOf } from '../../support/target.js';

const sources = {
  'tally.js': `export class Tally {
  constructor(start) { this.total = start; }
  add(amount) { this.total += amount; return amount * 2; }
}`,
  'tally.py': `class Tally:
    def __init__(self, start):
        self.total = start

    def add(self, amount):
        self.total += amount
        return amount * 2
`,
};

test.each(Object.entries(sources))(
  'the same structured calls give the same answers in %s',
  async (path, text) => {
    const { source, syntax, placement, worker } = await targetOf({
      [path]: text,
      'package.json': '{ "type": "module" }',
    });
    const number = (value: number) => ({ kind: 'number', value });
    const step = (name: string, parameter: string, value: number) => ({
      symbol: source.symbols.find((symbol) => symbol.name === name),
      arguments: [{ name: parameter, kind: 'positional', value: number(value) }],
    });
    const built = step('Tally', 'start', 100);
    const invocation = {
      reach: syntax.reach({ symbol: built.symbol, placement }),
      receiver: { className: 'Tally', built, prepared: [step('Tally.add', 'amount', 10)] },
      call: step('Tally.add', 'amount', 3),
      after: [],
    };
    const total = (when: string) => ({
      invocation,
      view: { kind: 'state', of: { kind: 'field', name: 'total' }, when },
    });

    const results = await worker.call([{ invocation }, total('before'), total('after')]);
    expect(results.map(({ outcome }) => outcome.shown)).toEqual(['6', '110', '113']);

    const checked = await worker.call([
      { invocation, expected: { kind: 'observed', observation: results[0].observation } },
      { invocation, expected: { kind: 'equals', value: number(7) } },
      { invocation, expected: { kind: 'raises' } },
    ]);
    expect(checked.map(({ meets }) => meets)).toEqual([true, false, false]);
  },
);
