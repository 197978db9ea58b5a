// Turns the examples in a symbol's docs and in the README into `stated` tests, and seeds the corpus with them.
import { canCall } from '../access.js';
import type { Generator, GeneratorContext } from '../generator.js';
import { tryExamples } from './try-examples.js';

export function createExamplesGenerator({ target, access }: GeneratorContext): Generator {
  return {
    urgent: true,
    async *propose(symbol, corpus) {
      if (!target.language.examples || !canCall(access, symbol)) return;
      const { candidates, seeds } = await tryExamples(target, symbol);
      corpus.seeds.push(...seeds);
      yield { kind: 'tests', candidates };
    },
  };
}
