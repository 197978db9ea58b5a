// Compares what the watched functions returned, raised and changed, on the same input.
import type { Snapshot, WatchedCall } from '../../contracts/live.js';
import type { Mismatch, ValueComparer } from './mismatch.js';

export interface CallDifference {
  kind: 'result' | 'state';
  before: WatchedCall;
  now: WatchedCall;
  /** For `state`, its path starts with the receiver, an argument or a variable. */
  mismatch: Mismatch;
}

export interface ComparedCalls {
  differences: CallDifference[];
  /** The functions that got the same input in both versions. */
  compared: Set<number>;
}

/** `callbacks` are the functions whose result does not count. */
export function compareCalls(
  earlier: WatchedCall[],
  later: WatchedCall[],
  comparer: ValueComparer,
  callbacks: Set<number>,
): ComparedCalls {
  const result: ComparedCalls = { differences: [], compared: new Set() };
  const listAlike = (call: WatchedCall, others: WatchedCall[]) =>
    others.filter(
      (other) => other.function === call.function && !comparer.compareShared(call.before, other.before),
    );
  const compareWith = (before: WatchedCall, alike: WatchedCall[]) =>
    alike.map((now) => findDifference(before, now, comparer, callbacks.has(now.function)));

  const writeCall = (call: WatchedCall) => JSON.stringify({ ...call, serial: 0 });
  const unchanged = new Set(later.map(writeCall));

  for (const before of earlier) {
    if (unchanged.has(writeCall(before))) {
      result.compared.add(before.function);
      continue;
    }
    const alike = listAlike(before, later);
    if (alike.length === 0) continue;
    result.compared.add(before.function);
    // Inputs may only seem alike, as when they differ by a random id. One call that agrees is then enough.
    const found = compareWith(before, alike);
    if (found.includes(undefined)) continue;
    // It may be a step that is no longer taken, as when a component renders once less.
    const repeats = listAlike(before, earlier);
    if (repeats.length > alike.length && repeats.some((one) => compareWith(one, alike).includes(undefined)))
      continue;
    const first = found.find((one) => one?.now.serial === before.serial) ?? found[0];
    if (first) result.differences.push(first);
  }
  return result;
}

function findDifference(
  before: WatchedCall,
  now: WatchedCall,
  comparer: ValueComparer,
  isCallback: boolean,
): CallDifference | undefined {
  const inResult = isCallback ? undefined : compareResults(before, now, comparer);
  if (inResult) return { kind: 'result', before, now, mismatch: inResult };
  // A variable that only one version had when it began is a local one in the other.
  const wasThere = ([name]: [string, Snapshot]) =>
    [before, now].every((call) => call.before.some(([other]) => other === name));
  const inState = comparer.compareShared(before.after.filter(wasThere), now.after);
  return inState && { kind: 'state', before, now, mismatch: inState };
}

function compareResults(
  before: WatchedCall,
  now: WatchedCall,
  comparer: ValueComparer,
): Mismatch | undefined {
  const whole = { path: [], before: before.result, now: now.result };
  const isNoise = ({ result }: WatchedCall) => result.kind === 'unknown' && result.type === undefined;
  if (isNoise(before) || isNoise(now)) return undefined;
  if (before.ending !== now.ending) return whole;
  if (before.ending === 'returned') return comparer.compare(before.result, now.result);
  if (before.result.kind !== 'object' || now.result.kind !== 'object') return undefined;
  // An error counts by its class and its code. Its message may name a variable.
  const [oldType, type] = [before.result.type, now.result.type];
  if (oldType !== type) return comparer.isUnshared(oldType, type) ? undefined : whole;
  const codes = before.result.fields.filter(([name]) => name !== 'message');
  return comparer.compareShared(codes, now.result.fields) && whole;
}
