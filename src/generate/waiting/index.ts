// Brings back the tests that a symbol had under another name, or that waited in a finding.
import { readWaiting } from '../../state/waiting.js';
import { canReach } from '../access.js';
import type { Generator, GeneratorContext } from '../generator.js';

export function createWaitingGenerator({ target, access }: GeneratorContext): Generator {
  const { syntax, placement, served, runEnvironment } = target;
  return {
    async *propose(symbol) {
      const waiting =
        canReach(target, access, symbol) && (await readWaiting(runEnvironment.project.root, symbol));
      if (!waiting) return;
      // A stated test comes from the docs as they are now.
      const tests = waiting.tests.filter(({ basis }) => basis !== 'stated');
      const candidates = tests.map(({ test, basis, accepted }) => ({
        symbol,
        basis,
        accepted,
        test: served?.has(symbol.name) ? test : syntax.retarget(test, waiting.from, { symbol, placement }),
        inherited: true,
      }));
      yield { kind: 'tests', candidates };
    },
  };
}
