// Reads a candidate before it ever runs.
import type { SourceContext } from '../analyse/source-context.js';
import type { Candidate } from '../contracts/generator.js';
import { listTransitiveUses } from '../graph/callees.js';

/** Why a test may not be kept, as far as reading it can tell; nothing if it may be run. */
export function findObjection(
  { index, syntax, placement, served }: SourceContext,
  { test, symbol }: Candidate,
): string | undefined {
  const harness = served?.get(symbol.name);
  // A harness is Ghost's own code, and may start the application's server.
  const support = test.support.filter((code) => !harness?.support.includes(code));
  const violation = syntax.violation({ ...test, support }, { symbol, placement, indirect: Boolean(harness) });
  if (violation) return violation;
  if (syntax.findIndirectEffect) {
    for (const reached of listTransitiveUses(index.graph, symbol)) {
      const code = index.text(reached.file)?.slice(reached.span.start, reached.span.end) ?? '';
      const effect = syntax.findIndirectEffect(test, reached.kind === 'class' ? '' : code);
      if (effect) return effect;
    }
  }
  const checks = syntax.assertions(test, placement.dialect).some(({ effective }) => effective);
  return checks ? undefined : 'it asserts nothing that can fail';
}
