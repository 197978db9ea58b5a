// Reads Deno's configuration.
import { join } from 'node:path';
import { toPlainJson } from '../../project/jsonc.js';
import { readSettings } from '../../project/settings-file.js';
import { parseJson } from '../parsed-data.js';

export const denoConfigNames = ['deno.json', 'deno.jsonc'];

/** The deno.json or deno.jsonc of a folder, if it has one. */
export function readDenoConfig(root: string, dir: string): Record<string, unknown> | undefined {
  return denoConfigNames.map((name) => readJsonc(join(root, dir, name))).find(Boolean);
}

/** Nothing if there is no such file. */
export function readJsonc(path: string): Record<string, unknown> | undefined {
  const text = readSettings(path);
  return text === undefined ? undefined : parseJson(toPlainJson(text));
}
