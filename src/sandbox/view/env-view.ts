// The env files of one box, and what keeps the secrets that it shows from coming out of it.

import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { EnvFile, EnvView, Layer } from '../../contracts/sandbox.js';
import { decode } from '../../project/decode.js';
import { parseDotenv } from '../../project/dotenv.js';
import { isEnvFile, readEnvText, stampFile } from '../../project/env-files.js';
import { createMask, findSecretValues } from '../../project/secrets.js';
import { tryLstat } from '../paths.js';
import type { Settings } from '../settings.js';
import { parseValues, viewEnvFiles } from './env-files.js';

/** `secretFiles` are all of the project's, with the targets of those that are links. */
export function openEnvView(
  root: string,
  secretFiles: string[],
  settings: Settings,
  layer: Layer = new Map(),
): EnvView {
  const paths = secretFiles.filter((path) => isEnvFile(basename(path)));
  const look = () => viewEnvFiles(root, paths, settings.userVariables);
  const stamp = (seen: EnvFile[]) =>
    JSON.stringify(seen.map((file) => [file, stampFile(join(root, file.path))]));
  const files = look();
  const first = stamp(files);
  const variables = files.flatMap(({ text, access, withheld }) => {
    if (access === 'stand-in') return [];
    const real = parseDotenv(text).filter(({ name }) => !withheld.includes(name));
    return real.map(({ name, value }): [string, string] => [name, value]);
  });
  // The earlier version of a tracked file has secrets of its own.
  for (const [path, content] of layer) {
    const text = isEnvFile(basename(path)) && decode(Buffer.from(content))?.text;
    if (text) variables.push(...Object.entries(parseValues(text)));
  }
  return {
    files,
    mask: createMask(findSecretValues([...variables, ...Object.entries(settings.passed)])),
    isOutdated: () => stamp(look()) !== first,
  };
}

/** The box needs nothing in its place, and so shows its very bytes. */
export function isShownAsItIs(root: string, { path, text, access }: EnvFile): boolean {
  if (access !== 'tracked' && access !== 'allowed') return false;
  const place = join(root, path);
  return tryLstat(place)?.isFile() === true && readEnvText(place) === text;
}

/** Writes the env files that lie above the root into `folder`. Gives each one's copy, by its real place. */
export function writeOuterEnvFiles(root: string, { files }: EnvView, folder: string): Map<string, string> {
  const outer = files.filter(({ path, access }) => path.startsWith('../') && access !== 'hidden');
  const copies = new Map<string, string>();
  for (const { path, text } of outer) {
    const copy = join(folder, 'outer', String(copies.size));
    mkdirSync(dirname(copy), { recursive: true });
    writeFileSync(copy, text, { mode: 0o600 });
    copies.set(join(root, path), copy);
  }
  return copies;
}
