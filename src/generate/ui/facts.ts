// Compares what probes saw, and chooses the facts that a test checks.
import { isDeepStrictEqual } from 'node:util';
import type { Check, Fact, Scene, Sight } from '../../contracts/ui.js';
import { flattenValues } from '../../contracts/values.js';
import type { Json } from '../../contracts/web.js';

const mostChecks = 4;
/** What a page or a request shows of a value that was missing, or of the wrong type. */
const nonsense = /NaN|undefined|\[object |Invalid Date/;

/** What two runs of one scene agree on. */
export function keepSteady(first: Sight, second: Sight): Sight {
  const facts = first.facts.flatMap((fact): Fact[] => {
    const again = findSame(second, fact);
    if (!again) return fact.kind === 'request' ? withoutQuery(fact, second) : [];
    const isLate = fact.isLate || again.isLate;
    if (isDeepStrictEqual(fact.value, again.value)) return [{ ...fact, isLate }];
    const value = findCommonPart(fact.value, again.value);
    const standsAlone = fact.kind === 'call' || fact.kind === 'request';
    return value !== undefined || standsAlone ? [{ ...fact, isLate, value, isPartial: true }] : [];
  });
  return { ...first, facts, needsUnmount: first.needsUnmount || second.needsUnmount };
}

/** A request whose query holds the time must still be answered. */
function withoutQuery(request: Fact & { kind: 'request' }, { facts }: Sight): Fact[] {
  const { method, path } = request;
  const isRepeated = facts.some(
    (other) => other.kind === 'request' && other.method === method && other.path === path,
  );
  return isRepeated ? [{ ...request, query: '', value: undefined }] : [];
}

/** Without the fields that differ, such as a random id. */
function findCommonPart(one: Json | undefined, other: Json | undefined): Json | undefined {
  if (isDeepStrictEqual(one, other)) return one;
  if (typeof one !== 'object' || typeof other !== 'object' || !one || !other) return undefined;
  if (Array.isArray(one) || Array.isArray(other)) {
    if (!Array.isArray(one) || !Array.isArray(other) || one.length !== other.length) return undefined;
    const items = one.map((item, at) => findCommonPart(item, other[at]));
    return items.every((item) => item !== undefined) ? items : undefined;
  }
  const fields = Object.keys(one).flatMap((name) => {
    const common = findCommonPart(one[name], other[name]);
    return common === undefined ? [] : [[name, common]];
  });
  return fields.length > 0 ? Object.fromEntries(fields) : undefined;
}

/** `blank` is what the project's helper shows around no component at all. */
export function withoutSurroundings(sight: Sight, blank: Sight): Sight {
  return {
    ...sight,
    facts: sight.facts.filter((fact) => !findSame(blank, fact)),
    actions: sight.actions.filter(
      (action) => !blank.actions.some((other) => isDeepStrictEqual(action, other)),
    ),
  };
}

export function isNonsense({ facts }: Sight): boolean {
  return nonsense.test(JSON.stringify(facts));
}

/** For a scene with no steps. What it was given tells most, so that comes first. */
export function chooseFirstChecks({ facts }: Sight, scene: Scene): Check[] {
  const given = flattenValues(scene.arguments).flatMap(
    (value) => (value.kind === 'string' && value.value) || [],
  );
  const showsGiven = (fact: Fact) =>
    fact.kind === 'element' && given.some((text) => `${fact.name} ${fact.value ?? ''}`.includes(text));
  const rank = (fact: Fact) => Number(!(fact.isLate || showsGiven(fact)));
  return limit(facts.toSorted((one, other) => rank(one) - rank(other)).map((fact) => ({ fact })));
}

/** What is new or different, and then the elements that have gone. */
export function listChanges(before: Sight, after: Sight): Check[] {
  const isChanged = (fact: Fact) => {
    if (isRepeatedIn(before, fact)) return false;
    const old = findSame(before, fact);
    if (old?.kind === 'call' && fact.kind === 'call') return old.count !== fact.count;
    return fact.kind === 'returned' || !old || !isDeepStrictEqual(old.value, fact.value);
  };
  const hasGone = (fact: Fact) =>
    fact.kind === 'element' &&
    !findSame(after, fact) &&
    !isRepeatedIn(after, fact) &&
    (!fact.attribute || findSame(after, { ...fact, attribute: undefined }));
  const changes: Check[] = [
    ...after.facts.filter(isChanged).map((fact) => ({ fact })),
    ...before.facts
      .filter(hasGone)
      .map((fact) => ({ fact: { ...fact, isLate: after.goneLate }, isGone: true })),
  ];
  // What a call gave back is of interest where it did nothing else.
  const effects = changes.filter(({ fact }) => fact.kind !== 'returned');
  return limit(effects.length > 0 ? effects : changes);
}

/** What a test checks before a step: that the subject is ready, and the old value of one thing that the step changes. */
export function chooseChecksBefore(before: Sight, changes: Check[]): Check[] {
  const ready = before.facts.findLast(
    ({ isLate, kind }) => isLate && (kind === 'member' || kind === 'element'),
  );
  const changed = changes
    .map(({ fact }) => findSame(before, fact))
    .find((fact) => fact && fact.kind !== 'call');
  return [...new Set([ready, changed])].flatMap((fact) => (fact ? [{ fact }] : []));
}

/** One request at most, and no element whose attribute is checked anyway. */
function limit(checks: Check[]): Check[] {
  const requests = checks.filter(({ fact }) => fact.kind === 'request');
  const request =
    requests.find(({ fact }) => fact.kind === 'request' && fact.method !== 'GET') ?? requests[0];
  const isImplied = ({ fact }: Check) =>
    fact.kind === 'element' &&
    !fact.attribute &&
    checks.some(
      ({ fact: other }) =>
        other.kind === 'element' && other.attribute && other.role === fact.role && other.name === fact.name,
    );
  const others = checks.filter((check) => !requests.includes(check) && !isImplied(check));
  return [...(request ? [request] : []), ...others].slice(0, mostChecks);
}

function isRepeatedIn({ repeated = [] }: Sight, fact: Fact): boolean {
  return fact.kind === 'element' && repeated.includes(fact.name);
}

function findSame({ facts }: Sight, fact: Fact): Fact | undefined {
  const key = identify(fact);
  return facts.find((other) => identify(other) === key);
}

function identify(fact: Fact): string {
  switch (fact.kind) {
    case 'member':
      return `member ${fact.path}`;
    case 'element':
      return `element ${fact.role} ${fact.attribute} ${fact.name}`;
    case 'call':
      return `call ${fact.name}`;
    case 'request':
      return `request ${fact.method} ${fact.path}${fact.query}`;
    case 'returned':
      return fact.kind;
  }
}
