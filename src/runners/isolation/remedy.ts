// A failure that Ghost's own isolation causes, and the step that ends it.

import { stringify } from 'smol-toml';
import type { Remedy } from '../../contracts/results.js';

export interface Diagnosis {
  /** The first line is the same for every test that this cause fails, which makes them one finding. */
  environment: string;
  remedy?: Remedy;
  /** The signs are only circumstantial. */
  isClaim?: boolean;
}

/** Empty if the remedy changes nothing in ghost.toml. */
export function writeToml({ services = [], setup }: Remedy): string {
  const tables: object[] = [];
  if (setup) tables.push({ tests: { setup } });
  if (services.length > 0) tables.push({ services });
  return tables.map((table) => stringify(table).trim()).join('\n\n');
}

export function allowEnvCommand(path: string): string {
  return path === '.env' ? 'ghost allow env' : `ghost allow env ${quoteWord(path)}`;
}

export function quoteWord(word: string): string {
  return /^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
