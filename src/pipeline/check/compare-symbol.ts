import type { SourceContext } from '../../analyse/source-context.js';
import type { Case } from '../../contracts/cases.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Witness } from '../../contracts/finding.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import { findDifference } from '../../generate/builtin/differ.js';
import { reachOf } from '../../graph/reach.js';
import { examine } from '../../judge/evidence.js';
import type { Past, Version } from '../../judge/past.js';
import { decide } from '../../judge/rules.js';
import { witnessOf } from '../../judge/witness.js';
import { tryOut } from '../../runners/try-out.js';

/** An input on which the symbol differs from its earlier version. */
export function differenceIn(
  symbol: CodeSymbol,
  { model, editedLines }: Version,
  {
    now,
    before,
    loadedOnlyThen,
  }: { now: InstrumentedSource; before: InstrumentedSource; loadedOnlyThen: boolean },
): Promise<Case | undefined> {
  const near = new Set(reachOf(now.index.graph, symbol).map(({ name }) => name));
  return findDifference(now, symbol, {
    target: before,
    parameters:
      symbol.kind === 'class'
        ? Number.POSITIVE_INFINITY
        : (model.symbols.find(({ name }) => name === symbol.name)?.parameters.length ?? 0),
    constants: [...model.symbols, ...model.definitions].flatMap(({ name, constants }) =>
      near.has(name) ? constants : [],
    ),
    edits: [...editedLines].flatMap(([name, line]) => (name ? { symbol: name, line } : [])),
    loadedOnlyThen,
  });
}

/** Fresh processes have the last word, since earlier calls may have left state behind in the two that searched. */
export async function judgeDifference(
  context: SourceContext,
  past: Past,
  symbol: CodeSymbol,
  found: Case,
): Promise<Witness | undefined> {
  const test = context.syntax.fromCase(
    `${symbol.name} gives what it gave before`,
    found,
    context.placement.dialect,
  );
  const [first] = await tryOut(context, [test]);
  const [examined] =
    first?.status === 'failed'
      ? await examine(context, past, [{ test, symbol, basis: 'observed', fresh: true, first }])
      : [];
  const decision = examined?.evidence.before === 'passed' ? decide(examined.evidence) : undefined;
  if (!examined || (decision?.verdict !== 'changed' && decision?.verdict !== 'bug')) return undefined;
  const witness = witnessOf(context, past, examined, decision);
  return { ...witness, held: witness.held && { ...witness.held, regression: true } };
}
