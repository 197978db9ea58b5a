// What one test did on one version of the code, as far as its runs agree.
import type { CallSite, Fields, LiveEvent, SiteFact, WatchedCall } from '../../contracts/live.js';
import { groupBy } from '../../project/collections.js';
import { haveSameNames, keepSteady, keepSteadyFields } from './noise.js';

/** An outgoing call, with all that is known of it. */
export interface MadeCall {
  site: CallSite;
  during?: number;
  given?: Fields;
  isDouble: boolean;
  facts: SiteFact['fact'][];
}

export interface Trace {
  calls: WatchedCall[];
  outgoing: MadeCall[];
  /** The names of the callees whose calls were not all logged, or differ in number from run to run. */
  unsteady: Set<string>;
}

export function toTrace(events: LiveEvent[], sites: Map<number, CallSite>): Trace {
  const facts = groupBy(
    events.filter((event) => event.kind === 'fact'),
    ({ site }) => site,
  );
  const outgoing = events.flatMap((event): MadeCall[] => {
    const site = event.kind === 'outgoing' && sites.get(event.site);
    return site ? [{ ...event, site, facts: (facts.get(site.id) ?? []).map(({ fact }) => fact) }] : [];
  });
  return {
    calls: events.filter((event) => event.kind === 'call').sort((a, b) => a.serial - b.serial),
    outgoing,
    unsteady: new Set(
      outgoing.filter((one) => one.facts.includes('overflowed')).map(({ site }) => site.name),
    ),
  };
}

/** Keeps what two runs of the same version agree on. */
export function mergeTraces(one: Trace, other: Trace): Trace {
  const unsteady = new Set([...one.unsteady, ...other.unsteady]);
  const bySite = groupBy(one.outgoing, ({ site }) => site);
  const othersBySite = groupBy(other.outgoing, ({ site }) => site);
  const outgoing: MadeCall[] = [];
  for (const site of new Set([...bySite.keys(), ...othersBySite.keys()])) {
    const made = bySite.get(site) ?? [];
    const others = othersBySite.get(site) ?? [];
    if (made.length !== others.length) unsteady.add(site.name);
    else
      outgoing.push(
        ...made.map((call, at) => ({ ...call, given: mergeGiven(call.given, others[at]?.given) })),
      );
  }

  const othersByFunction = groupBy(other.calls, (call) => call.function);
  const calls = [...groupBy(one.calls, (call) => call.function)].flatMap(([id, own]) => {
    const others = othersByFunction.get(id) ?? [];
    return own.length === others.length
      ? own.map((call, at) => mergeCalls(call, others[at] as WatchedCall))
      : [];
  });
  return { calls, outgoing, unsteady };
}

function mergeGiven(one: Fields | undefined, other: Fields | undefined): Fields | undefined {
  return one && other && haveSameNames(one, other) ? keepSteadyFields(one, other) : undefined;
}

function mergeCalls(one: WatchedCall, other: WatchedCall): WatchedCall {
  return {
    ...one,
    before: keepSteadyFields(one.before, other.before),
    after: keepSteadyFields(one.after, other.after),
    result: one.ending === other.ending ? keepSteady(one.result, other.result) : { kind: 'unknown' },
  };
}
