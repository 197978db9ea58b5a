// Computes each answer once, when it is first asked for.

export function memoize<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined && !known.has(key)) {
      value = compute(key);
      known.set(key, value);
    }
    return value as Value;
  };
}

export const once = <Value>(compute: () => Value): (() => Value) => memoize<void, Value>(compute);
