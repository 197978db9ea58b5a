// Reads into parsed JSON or TOML, which may hold anything.

/** What does not parse counts as empty, since it may be half typed. */
export function parseJson(text = ''): Record<string, unknown> {
  try {
    return tableOf(JSON.parse(text));
  } catch {
    return {};
  }
}

export function valueAt(data: unknown, ...keys: string[]): unknown {
  return keys.reduce((value, key) => tableOf(value)[key], data);
}

export function tableOf(value: unknown): Record<string, unknown> {
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : {};
}

export function stringsOf(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === 'string');
}
