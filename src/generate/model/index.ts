// Asks a model for `inferred` tests of what the other generators left uncovered.
import { canReach } from '../access.js';
import type { Generator, GeneratorContext } from '../generator.js';
import { askForTests, goesToModel } from './propose.js';
import { warnOfUnreadTables } from './route-context.js';

export function createModelGenerator({
  target,
  access,
  model,
  quiet,
  emit,
  emitOnce,
}: GeneratorContext): Generator {
  return {
    async *propose(symbol, _corpus, draft) {
      if (!model || !canReach(target, access, symbol)) return;
      await warnOfUnreadTables(target, symbol, emitOnce);
      await quiet?.();
      const gaps = await draft.findGaps();
      if (!goesToModel(symbol) || gaps.spared) return;
      const reply = await askForTests(target, model, symbol, gaps);
      if (reply.status === 'unavailable') yield { kind: 'unavailable' };
      if (reply.status === 'nothing')
        emit({ type: 'debug', message: `The model gave nothing for ${symbol.name}: ${reply.reason}` });
      if (reply.status !== 'proposed') return;
      yield { kind: 'tests', candidates: reply.candidates };
      yield { kind: 'broken-tests', broken: reply.broken };
    },
  };
}
