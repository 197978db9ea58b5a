import { closest, distance } from 'fastest-levenshtein';
import { parse, TomlError } from 'smol-toml';
import type { z } from 'zod';
import { type Config, configSchema } from './config.js';
import { GhostError } from './error.js';

type Table = Record<string, unknown>;

/** What each `section.key` allows. */
const allowed = new Map<string, string | undefined>(
  Object.entries(configSchema.shape).flatMap(([section, schema]) =>
    Object.entries<z.ZodType>(schema.unwrap().shape).map(([key, { description }]) => [
      `${section}.${key}`,
      description,
    ]),
  ),
);
const sections = Object.keys(configSchema.shape);

/** No message quotes a value or a line of the file: either may hold a key. */
export function parseConfig(text: string, file: string): { config: Config; warnings: string[] } {
  const known: Record<string, Table> = {};
  const warnings: string[] = [];
  for (const [written, value] of settingsOf(parseToml(text, file))) {
    const name = canonicalKey(written);
    if (sections.includes(name)) throw wrongValue(file, name, `a section, written [${name}]`);
    const [section = '', key = ''] = name.split('.');
    if (allowed.has(name)) known[section] = { ...known[section], [key]: value };
    else
      warnings.push(`${file}: ${JSON.stringify(written)} is not a setting, and is ignored. ${hintFor(name)}`);
  }
  const result = configSchema.safeParse(known);
  if (result.success) return { config: result.data, warnings };
  const names = new Set(result.error.issues.map((issue) => issue.path.slice(0, 2).join('.')));
  const lines = [...names].map((name) => wrongValue(file, name, allowed.get(name) ?? 'valid').message);
  throw new GhostError('config', lines.join('\n'));
}

export function wrongValue(file: string, key: string, allowedValues: string): GhostError {
  return new GhostError('config', `${file}: ${key} must be ${allowedValues}.`);
}

/** Each `section.key` that the text sets, whether or not its value is right. */
export function writtenSettings(text: string, file: string): Map<string, unknown> {
  return new Map(settingsOf(parseToml(text, file)).map(([name, value]) => [canonicalKey(name), value]));
}

function canonicalKey(written: string): string {
  return written.toLowerCase().replaceAll('-', '_');
}

function parseToml(text: string, file: string): Table {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split('\n', 1)[0]?.replace('Invalid TOML document: ', '');
    throw new GhostError(
      'config',
      `${file} is not valid TOML at line ${error.line}, column ${error.column}: ${cause}.\n` +
        'Correct that line. Text goes in straight quotes, as in provider = "ollama"; paths use "/".',
    );
  }
}

function settingsOf(document: Table): [string, unknown][] {
  return Object.entries(document).flatMap(([section, table]): [string, unknown][] =>
    typeof table === 'object' && table !== null && !Array.isArray(table) && !(table instanceof Date)
      ? Object.entries(table).map(([key, value]) => [`${section}.${key}`, value])
      : [[section, table]],
  );
}

function hintFor(name: string): string {
  if (name.includes('sandbox')) return 'Only --no-sandbox or your own environment can change the sandbox.';
  const names = [...allowed.keys()];
  const keyOf = (setting: string) => setting.slice(setting.indexOf('.') + 1);
  const misplaced = names.filter((setting) => distance(keyOf(setting), keyOf(name)) <= 1);
  return `The nearest is ${closest(name, misplaced.length > 0 ? misplaced : names)}.`;
}
