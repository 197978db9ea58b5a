// Reads a candidate before it ever runs.
import type { SourceContext } from '../analyse/source-context.js';
import type { Candidate } from '../contracts/generator.js';
import { listTransitiveUses } from '../graph/callees.js';

/** `clean` in `clean(dir)`, and in Ruby's `Files.clean`. */
const calledName = /\b\w+(?=\()|(?<=\.)\w+[?!]?/g;
const comparisonMethod = /^__(eq|ne|[lg][te])__$/;

/** Why a test may not be kept, as far as reading it can tell; nothing if it may be run. */
export function findObjection(context: SourceContext, candidate: Candidate): string | undefined {
  const { test, symbol } = candidate;
  const { syntax, placement, served } = context;
  const harness = served?.get(symbol.name);
  // A harness is Ghost's own code, and may start the application's server.
  const support = test.support.filter((code) => !harness?.support.includes(code));
  const violation = syntax.violation({ ...test, support }, { symbol, placement, indirect: Boolean(harness) });
  if (violation) return violation;
  const effect = findIndirectEffect(context, { test, symbol });
  if (effect) return effect;
  // `Money(5) == Money(5)` can fail, where the comparison is the code under test.
  if (candidate.case && comparisonMethod.test(symbol.ownName)) return undefined;
  const checks = syntax.assertions(test, placement.dialect).some(({ effective }) => effective);
  return checks ? undefined : 'it asserts nothing that can fail';
}

/** Besides its symbol, a test runs the constructor of its class, and whatever else of the file it calls. */
function findIndirectEffect(
  { index, source, syntax }: SourceContext,
  { test, symbol }: Pick<Candidate, 'test' | 'symbol'>,
): string | undefined {
  if (!syntax.findIndirectEffect) return undefined;
  const names = new Set([test.code, ...test.support].join('\n').match(calledName));
  const others = source.symbols.filter(({ kind, role, parent, ownName }) =>
    role === 'constructor' ? parent === symbol.parent : kind !== 'class' && names.has(ownName),
  );
  for (const called of new Set([symbol, ...others])) {
    for (const { kind, file, span } of listTransitiveUses(index.graph, called)) {
      const code = kind === 'class' ? '' : (index.text(file)?.slice(span.start, span.end) ?? '');
      const effect = syntax.findIndirectEffect(test, code, called);
      if (effect) return effect;
    }
  }
  return undefined;
}
