// The two general tools of the graph: a map of sets, and a search through it.

/** Several values a key. A key goes with its last value, so nothing piles up over a day of saves. */
export class SetMap<Key, Value> {
  private readonly sets = new Map<Key, Set<Value>>();

  add(key: Key, value: Value): void {
    this.sets.set(key, (this.sets.get(key) ?? new Set<Value>()).add(value));
  }

  delete(key: Key, value: Value): void {
    const set = this.sets.get(key);
    if (set?.delete(value) && set.size === 0) this.sets.delete(key);
  }

  get(key: Key): Value[] {
    return [...(this.sets.get(key) ?? [])];
  }

  groups(): IterableIterator<[Key, ReadonlySet<Value>]> {
    return this.sets.entries();
  }
}

/** All that `next` leads to from these, at any distance, without them. */
export function reachable<Item>(starts: Item[], next: (item: Item) => Item[]): Item[] {
  const seen = new Set(starts);
  const known = seen.size;
  for (const item of seen) for (const other of next(item)) seen.add(other);
  return [...seen].slice(known);
}
