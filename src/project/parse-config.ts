// Parses ghost.toml, with a warning for each unknown key and an error for each wrong value.

import { closest, distance } from 'fastest-levenshtein';
import { parse, TomlError } from 'smol-toml';
import type { z } from 'zod';
import {
  type Config,
  configSchema,
  patternSchema,
  sectionsSchema,
  serviceSchema,
  triggerSchema,
} from '../contracts/config.js';
import { GhostError } from './error.js';

type Table = Record<string, unknown>;

/** What each `section.key` allows. */
const allowed = new Map<string, string | undefined>(
  Object.entries(sectionsSchema.shape).flatMap(([section, schema]) =>
    Object.entries<z.ZodType>(schema.unwrap().shape).map(([key, { description }]) => [
      `${section}.${key}`,
      description,
    ]),
  ),
);
const sections = Object.keys(sectionsSchema.shape);

/** No message quotes a value or a line of the file: either may hold a key. */
export function parseConfig(text: string, file: string): { config: Config; warnings: string[] } {
  const known: Record<string, Table> = {};
  const warnings: string[] = [];
  const patterns: Table[] = [];
  const services: Table[] = [];
  const triggers: Table[] = [];
  for (const [written, value] of flattenSettings(parseToml(text, file))) {
    const name = canonicalKey(written);
    if (name === 'patterns' && Array.isArray(value) && value.every(isTable)) {
      for (const [at, table] of value.entries())
        patterns.push(checkTable(table, patternSchema, `pattern ${at + 1}`, file, warnings));
      continue;
    }
    if (name === 'services' && Array.isArray(value) && value.every(isTable)) {
      for (const [at, table] of value.entries())
        services.push(checkService(table, `service ${at + 1}`, file, warnings));
      continue;
    }
    if (name === 'triggers' && Array.isArray(value) && value.every(isTable)) {
      for (const [at, table] of value.entries())
        triggers.push(checkTable(table, triggerSchema, `trigger ${at + 1}`, file, warnings));
      continue;
    }
    if (name === 'triggers' || name.startsWith('triggers.'))
      throw wrongValue(file, 'each trigger', 'a table of its own, written [[triggers]]');
    if (name === 'services' || name.startsWith('services.'))
      throw wrongValue(file, 'each service', 'a table of its own, written [[services]]');
    if (name === 'patterns.match')
      throw wrongValue(file, 'each pattern', 'a table of its own, written [[patterns]]');
    if (sections.includes(name)) throw wrongValue(file, name, `a section, written [${name}]`);
    const [section = '', key = ''] = name.split('.');
    if (allowed.has(name)) known[section] = { ...known[section], [key]: value };
    else
      warnings.push(
        `${file}: ${JSON.stringify(written)} is not a setting, and is ignored. ${suggestSetting(name)}`,
      );
  }
  const result = configSchema.safeParse({ ...known, patterns, services, triggers });
  if (result.success) return { config: result.data, warnings };
  const names = new Set(result.error.issues.map((issue) => issue.path.slice(0, 2).join('.')));
  const lines = [...names].map((name) => wrongValue(file, name, allowed.get(name) ?? 'valid').message);
  throw new GhostError('config', lines.join('\n'));
}

function checkService(written: Table, name: string, file: string, warnings: string[]): Table {
  const table = checkTable(written, serviceSchema, name, file, warnings);
  const { use, command, port, url_from } = serviceSchema.parse(table);
  const refuse = (problem: string) => new GhostError('config', `${file}: ${name} ${problem}.`);
  if (use && command) throw refuse('has both `use` and `command`. Keep one of them');
  if (!use && !command)
    throw refuse('needs use = "postgresql", use = "redis", or a `command` and its `port`');
  if (command && !port && !url_from) throw refuse('needs the `port` on which its command listens');
  return table;
}

/** One table of a list, such as `[[patterns]]`. */
function checkTable(
  written: Table,
  { shape }: z.ZodObject,
  name: string,
  file: string,
  warnings: string[],
): Table {
  const table = Object.fromEntries(Object.entries(written).map(([key, value]) => [canonicalKey(key), value]));
  const keys = Object.keys(shape);
  for (const key of Object.keys(table).filter((one) => !keys.includes(one))) {
    const hint = `The nearest is ${closest(key, keys)}.`;
    warnings.push(`${file}: ${JSON.stringify(key)} in ${name} is not a setting, and is ignored. ${hint}`);
  }
  for (const [key, schema] of Object.entries<z.ZodType>(shape)) {
    if (!schema.safeParse(table[key]).success)
      throw wrongValue(file, `${key} in ${name}`, schema.description ?? 'valid');
  }
  return table;
}

export function wrongValue(file: string, key: string, allowedValues: string): GhostError {
  return new GhostError('config', `${file}: ${key} must be ${allowedValues}.`);
}

/** Each `section.key` that the text sets, whether or not its value is right. */
export function writtenSettings(text: string, file: string): Map<string, unknown> {
  return new Map(flattenSettings(parseToml(text, file)).map(([name, value]) => [canonicalKey(name), value]));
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

function flattenSettings(document: Table): [string, unknown][] {
  return Object.entries(document).flatMap(([section, table]): [string, unknown][] =>
    isTable(table)
      ? Object.entries(table).map(([key, value]) => [`${section}.${key}`, value])
      : [[section, table]],
  );
}

function isTable(value: unknown): value is Table {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

function suggestSetting(name: string): string {
  if (name.includes('sandbox')) return 'Only --no-sandbox or your own environment can change the sandbox.';
  const names = [...allowed.keys()];
  const dropSection = (setting: string) => setting.slice(setting.indexOf('.') + 1);
  const misplaced = names.filter((setting) => distance(dropSection(setting), dropSection(name)) <= 1);
  return `The nearest is ${closest(name, misplaced.length > 0 ? misplaced : names)}.`;
}
