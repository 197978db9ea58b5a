// Asks a model for `inferred` tests of what the other generators left uncovered.
import { canReach } from '../access.js';
import type { Generator, GeneratorContext } from '../generator.js';
import { askForTests, goesToModel } from './propose.js';
import { warnOfUnreadTables } from './route-context.js';

export function createModelGenerator(context: GeneratorContext): Generator {
  const { target, access, model, quiet, emit, emitOnce } = context;
  return {
    async *propose(symbol, _corpus, draft) {
      if (!model || !canReach(target, access, symbol)) return;
      await warnOfUnreadTables(target, symbol, emitOnce);
      await quiet?.();
      const gaps = await draft.findGaps();
      if (!goesToModel(symbol) || gaps.spared) return;
      const proposals = await askForTests(target, model, symbol, gaps);
      if (typeof proposals !== 'string') yield* proposals;
      else emit({ type: 'debug', message: `The model gave nothing for ${symbol.name}: ${proposals}` });
    },
  };
}
