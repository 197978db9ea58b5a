export function closeNumbers(actual: unknown, wanted: unknown): boolean | undefined {
  if (typeof actual !== 'number' || typeof wanted !== 'number' || !Number.isFinite(wanted)) return undefined;
  return Math.abs(actual - wanted) <= Math.max(1e-6 * Math.abs(wanted), 1e-9);
}

/** As the `assertClose` of a written test judges. `equal` decides whatever holds no numbers. */
export function nearlyEqual(
  actual: unknown,
  wanted: unknown,
  equal: (a: unknown, b: unknown) => boolean,
): boolean {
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
