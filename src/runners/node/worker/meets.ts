// Compares a call's result with what is expected, as the written test would.
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import type { Expectation } from '../../../contracts/cases.js';
import { bun, isNode } from './host.js';
import { isStrict } from './settings.js';

export interface CallEnding {
  threw: boolean;
  /** What was returned or thrown. */
  value: unknown;
}

type Tester = (a: unknown, b: unknown) => boolean | undefined;

/** What `toEqual` is made of in vitest, which took it from Jest. */
let library:
  | { equals(a: unknown, b: unknown, testers: Tester[]): boolean; iterableEquality: Tester }
  | undefined;

export async function loadEquality({ kind }: Expectation): Promise<void> {
  if (!isNode || library || kind === 'raises' || (kind === 'equals' && isStrict)) return;
  const path = createRequire(import.meta.resolve('vitest')).resolve('@vitest/expect');
  library = await import(pathToFileURL(path).href);
}

export function meets(actual: CallEnding, expected: Expectation, wanted: unknown): boolean {
  if (expected.kind === 'raises') {
    if (expected.message !== undefined && !readMessage(actual.value).includes(expected.message)) return false;
    if (expected.error === undefined) return actual.threw;
    if (typeof wanted !== 'function') throw new TypeError(`${expected.error} is not a class.`);
    return actual.threw && actual.value instanceof wanted;
  }
  if (actual.threw) return false;
  try {
    if (!isNode) {
      const equal = bun?.deepEquals ?? isDeepStrictEqual;
      if (expected.kind === 'close') return nearlyEqual(actual.value, wanted, equal);
      return equal(actual.value, wanted);
    }
    if (!library || (expected.kind === 'equals' && isStrict)) return isDeepStrictEqual(actual.value, wanted);
    const testers = expected.kind === 'close' ? [closeNumbers] : [];
    return library.equals(actual.value, wanted, [...testers, library.iterableEquality]);
  } catch {
    return false;
  }
}

function readMessage(thrown: unknown): string {
  const message = typeof thrown === 'object' && thrown !== null ? Reflect.get(thrown, 'message') : thrown;
  return typeof message === 'string' ? message : '';
}

/** As `toEqual` judges. */
export function isEqual(actual: unknown, wanted: unknown): boolean {
  if (library) return library.equals(actual, wanted, [library.iterableEquality]);
  return (bun?.deepEquals ?? isDeepStrictEqual)(actual, wanted);
}

function closeNumbers(actual: unknown, wanted: unknown): boolean | undefined {
  if (typeof actual !== 'number' || typeof wanted !== 'number' || !Number.isFinite(wanted)) return undefined;
  return Math.abs(actual - wanted) <= Math.max(1e-6 * Math.abs(wanted), 1e-9);
}

/** As the `assertClose` of a written test judges. `equal` decides whatever holds no numbers. */
function nearlyEqual(actual: unknown, wanted: unknown, equal: (a: unknown, b: unknown) => boolean): boolean {
  if (typeof actual !== 'object' || typeof wanted !== 'object' || !actual || !wanted)
    return closeNumbers(actual, wanted) ?? equal(actual, wanted);
  if (wanted instanceof Map || wanted instanceof Set)
    return (
      actual.constructor === wanted.constructor &&
      nearlyEqual([...(actual as Set<unknown>)], [...wanted], equal)
    );
  const keys = Object.keys(wanted).sort();
  if (keys.length === 0) return equal(actual, wanted);
  return (
    Array.isArray(actual) === Array.isArray(wanted) &&
    equal(Object.keys(actual).sort(), keys) &&
    keys.every((key) => nearlyEqual(Reflect.get(actual, key), Reflect.get(wanted, key), equal))
  );
}
