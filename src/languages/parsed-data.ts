// Reads into parsed JSON or TOML, which may hold anything.
import { parse } from 'smol-toml';
import { readText } from './package-files.js';

/** What does not parse counts as empty, since it may be half typed. */
export function parseJson(text = ''): Record<string, unknown> {
  try {
    return asTable(JSON.parse(text));
  } catch {
    return {};
  }
}

export function pickValue(data: unknown, ...keys: string[]): unknown {
  return keys.reduce((value, key) => asTable(value)[key], data);
}

export function asTable(value: unknown): Record<string, unknown> {
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : {};
}

export function asStrings(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === 'string');
}

/** A file that does not parse counts as empty: its own tool says what is wrong with it, when tests run. */
export function readToml(...path: string[]): Record<string, unknown> {
  try {
    return parse(readText(...path) ?? '');
  } catch {
    return {};
  }
}
