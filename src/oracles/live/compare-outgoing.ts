// Compares what one test's run of the edited code asked of its collaborators.
//
// Calls count as a set, whatever their order and number, and whichever function made them. A call whose result is used
// is a question: its answer shows in a result, or in another call. Only a call that is made for its effect can be lost.
import type { CallSite, Fields } from '../../contracts/live.js';
import { splitWords } from '../../graph/words.js';
import { groupBy } from '../../project/collections.js';
import { listMissing, type Mismatch, type ValueComparer } from './mismatch.js';
import { isNothing } from './noise.js';
import type { MadeCall, Trace } from './trace.js';

export type OutgoingDifference =
  | { kind: 'arguments'; before: MadeCall; now: MadeCall; mismatch: Mismatch }
  | { kind: 'not-awaited'; before: MadeCall; now: MadeCall }
  | { kind: 'lost'; before: MadeCall; now?: undefined }
  | { kind: 'gained'; before?: undefined; now: MadeCall };

/** What the text of the edit says. */
export interface Edit {
  sites: { before: CallSite[]; now: CallSite[] };
  /** Whether it does more than delete around a site of the earlier version, which may then be done in another way. */
  addsCode(site: CallSite): boolean;
  /** It brings a cache, so a call that still stands may have run for an earlier test. */
  addsCache: boolean;
  /** The names of the functions whose parameters changed. */
  redeclared: Set<string>;
}

const commands = new Set(
  `save create insert update upsert delete remove destroy persist flush commit rollback send post put patch publish
  emit dispatch write enqueue notify charge refund`.split(/\s+/),
);
const questions = /^(get|find|fetch|read|load|lookup|first|last|pop|query|is|has|can)$/;

export function compareOutgoing(
  before: Trace,
  now: Trace,
  edit: Edit,
  comparer: ValueComparer,
): OutgoingDifference[] {
  const counts = ({ site: { name } }: MadeCall) =>
    !before.unsteady.has(name) && !now.unsteady.has(name) && !edit.redeclared.has(name);
  const [old, fresh] = [before.outgoing.filter(counts), now.outgoing.filter(counts)];
  const isSame = (one: MadeCall, other: MadeCall) =>
    one.site.name === other.site.name && !compareArguments(one, other, comparer);
  const gone = old.filter((one) => !fresh.some((other) => isSame(one, other)));
  const come = fresh.filter((other) => !old.some((one) => isSame(one, other)));
  const alsoNow = (call: MadeCall) => fresh.filter(({ site }) => site.name === call.site.name);
  const hasNamesake = (call: MadeCall, others: MadeCall[]) =>
    others.some(({ site }) => site.name === call.site.name);

  // A parameter may be named like a function of the file, and is then only taken for one.
  const mayStandIn = ({ site, isDouble }: MadeCall) => isDouble || !site.isOwn;
  // A mere namesake, such as `self.callback(value)` of `callback()`, does not show that a call was made before.
  const isNew = (call: MadeCall) =>
    !old.some((one) => one.site.callee === call.site.callee && isSame(one, call));
  const isRewritten = fresh.some(
    (call) => mayStandIn(call) && countSitesAdded(call.site, edit) > 0 && isNew(call),
  );
  const lost = gone.filter((call) => !isRewritten && !hasNamesake(call, come) && isMissed(call, edit));
  const gained = come.filter(
    (call) => isEffect(call) && !call.site.isOwn && !hasNamesake(call, gone) && isOldSite(call.site, edit),
  );
  return [
    ...old.flatMap((call) => findDroppedAwait(call, alsoNow(call))),
    ...findOtherArguments(gone, come, comparer),
    ...lost.map((call) => ({ kind: 'lost' as const, before: call })),
    ...(gone.some(isEffect) ? [] : gained).map((call) => ({ kind: 'gained' as const, now: call })),
  ];
}

function isEffect({ site, isDouble, facts }: MadeCall): boolean {
  const [verb = ''] = splitWords(site.name);
  if (site.use === 'discarded' || site.isWriting) return true;
  if (site.use === 'returned' && facts.includes('gave-nothing')) return !questions.test(verb);
  return commands.has(verb) && (isDouble || facts.includes('gave-promise'));
}

/** A helper may have been written out in its place, as `assign(user, changes)` may become two assignments. */
function isMissed(call: MadeCall, edit: Edit): boolean {
  const { site, isDouble } = call;
  if (!isEffect(call) || (edit.addsCache && countSitesAdded(site, edit) >= 0)) return false;
  if (!edit.addsCode(site) || isDouble) return true;
  return !site.isOwn && (countSitesAdded(site, edit) >= 0 || commands.has(splitWords(site.name)[0] ?? ''));
}

/** A call that the edit wrote is new work. One that stood there, and runs only now, is behind a changed condition. */
function isOldSite(site: CallSite, edit: Edit): boolean {
  return countSitesAdded(site, edit) <= 0;
}

function countSitesAdded({ callee }: CallSite, { sites }: Edit): number {
  const count = (all: CallSite[]) => all.filter((site) => site.callee === callee).length;
  return count(sites.now) - count(sites.before);
}

function findDroppedAwait(before: MadeCall, alike: MadeCall[]): OutgoingDifference[] {
  const [now] = alike;
  const wasAwaited = before.site.isAwaited && before.facts.includes('gave-promise');
  const isDropped = ({ site, facts }: MadeCall) =>
    site.use === 'discarded' && !site.isAwaited && facts.includes('gave-promise');
  return now && wasAwaited && alike.every(isDropped) ? [{ kind: 'not-awaited', before, now }] : [];
}

/** Only where as many calls came as went: two may have been joined, or one split. */
function findOtherArguments(
  gone: MadeCall[],
  come: MadeCall[],
  comparer: ValueComparer,
): OutgoingDifference[] {
  const byCallee = groupBy(come, ({ site }) => site.callee);
  return [...groupBy(gone, ({ site }) => site.callee)].flatMap(([callee, calls]): OutgoingDifference[] => {
    const others = byCallee.get(callee) ?? [];
    const [before, now] = [calls[0], others[0]];
    if (!before || !now || calls.length !== others.length || !asksOutside(before)) return [];
    const mismatch = compareArguments(before, now, comparer);
    return mismatch ? [{ kind: 'arguments', before, now, mismatch }] : [];
  });
}

/** A double answers the same to any question, and a promise mostly comes from beyond the process. */
function asksOutside(call: MadeCall): boolean {
  const { site, isDouble, facts } = call;
  return isDouble || isEffect(call) || site.use === 'chained' || facts.includes('gave-promise');
}

/** Nothing where the same may be said in another way: by keyword, with a further option, or as `{ id }` for `id`. */
function compareArguments(before: MadeCall, now: MadeCall, comparer: ValueComparer): Mismatch | undefined {
  if (!before.given || !now.given) return undefined;
  const lost = listMissing(before.given, now.given);
  const mismatch = comparer.compareShared(before.given, now.given);
  if (listMissing(now.given, before.given).length > 0) return lost.length === 0 ? mismatch : undefined;
  if (mismatch) return isReshaped(mismatch) && !before.isDouble ? undefined : mismatch;
  const [name, value] = lost.find(isGiven) ?? [];
  return name === undefined ? undefined : { path: [name], before: value };
}

function isGiven([name, value]: Fields[number]): boolean {
  return name !== 'this' && !isNothing(value);
}

function isReshaped({ path, before, now }: Mismatch): boolean {
  const kinds = [before?.kind, now?.kind];
  return path.length === 1 && kinds[0] !== kinds[1] && (kinds.includes('map') || kinds.includes('list'));
}
