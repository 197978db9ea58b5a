import type { CodeSymbol } from '../graph/model.js';
import type { Call, Case } from '../languages/contract/cases.js';
import type { Site } from '../run/site.js';
import type { CallResult, Observation } from '../run/worker-contract.js';
import type { Candidate } from './candidate.js';

/** An `observed` test of what a call just gave. An incidental crash, or a value with no literal, makes none. */
export function observed(
  site: Site,
  symbol: CodeSymbol,
  title: string,
  call: Call,
  { outcome, observation }: CallResult,
): Candidate | undefined {
  if (!observation || !(outcome.status === 'returned' || (outcome.status === 'raised' && outcome.deliberate)))
    return undefined;
  const found = caseOf(call, observation);
  return {
    symbol,
    basis: 'observed',
    case: found,
    test: site.syntax.fromCase(title, found, site.placement.dialect),
  };
}

export function caseOf(
  { imports, setup }: Call,
  { expression, expected, imports: needed }: Observation,
): Case {
  const added = needed.filter(({ local }) => !imports.some((known) => known.local === local));
  return { imports: [...imports, ...added], setup, expression, expected };
}
