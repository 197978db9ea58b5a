// Requests routes and renders components through their framework, and records what they answer.
import type { Generator, GeneratorContext } from '../generator.js';
import { type Recording, recordAnswers } from './record.js';

export function createWebGenerator({ target, access, personsTests }: GeneratorContext): Generator {
  // One run of the project's runner serves the whole file.
  let recording: Promise<Recording> | undefined;
  return {
    async *propose(symbol, corpus) {
      if (corpus.hasScenarios || !access.entryPoints.some((one) => one.symbol === symbol)) return;
      const unserved = access.entryPoints.filter((one) => !target.served?.has(one.symbol.name));
      recording ??= recordAnswers(target, unserved, (path, status) => personsTests.mention(path, status));
      const { candidates, problems } = await recording;
      const reason = problems.get(symbol.name);
      if (target.served?.has(symbol.name))
        yield { kind: 'passing-tests', candidates: candidates.filter((one) => one.symbol === symbol) };
      else if (reason) yield { kind: 'nothing', reason };
    },
  };
}
