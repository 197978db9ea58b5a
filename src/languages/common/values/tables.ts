// Look-up tables that are written as rows of names.

/** A `Map` and not an object, because users' names include `constructor`. */
export function buildTable<T>(rows: [names: string, entry: T][]): Map<string, T> {
  return new Map(rows.flatMap(([names, entry]) => names.split(/\s+/).map((name) => [name, entry] as const)));
}

export const buildSet = (names: string): Set<string> => new Set(names.split(/\s+/));

/** The entry of the longest dotted prefix of `name` that the table has. */
export function lookUpPrefix<T>(table: Map<string, T>, name: string): T | undefined {
  for (const parts = name.split('.'); parts.length > 0; parts.pop()) {
    const prefix = parts.join('.');
    if (table.has(prefix)) return table.get(prefix);
  }
  return undefined;
}
