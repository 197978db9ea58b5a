// Reads a tool's input. The schemas ask for one form, but any other whose meaning is plain is taken too.

import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as z from 'zod';
import { GhostError } from '../../project/error.js';

export interface McpFolders {
  root: string;
  /** Where the server was started, which may be one package of the project. */
  folder: string;
}

export const name = z.string().min(1).max(1000);

/** A model that must fill in every field gives null or an empty text. */
export const optionalName = z.preprocess((given) => given || undefined, name.optional()).optional();

export const pathList = (least: number) => z.preprocess(asList, z.array(name).min(least).max(1000));

function asList(given: unknown): unknown {
  if (typeof given !== 'string') return given ?? [];
  try {
    const parsed = JSON.parse(given);
    if (Array.isArray(parsed)) return parsed;
  } catch {
    // One path.
  }
  return given === '' ? [] : [given];
}

/** The first reading that exists. Failing that, the plainest, since a deleted file can be checked too. */
export function absolutePath({ root, folder }: McpFolders, typed: string): string {
  const plain = typed.startsWith('file:/')
    ? pathOfUrl(typed)
    : typed.replaceAll('\\', '/').replace(/^~(?=\/)/, homedir);
  const withoutLine = plain.replace(/(:\d+){1,2}$/, '');
  const readings = [root, folder].flatMap((from) =>
    [typed, plain, withoutLine].map((path) => resolve(from, path)),
  );
  return readings.find(existsSync) ?? resolve(root, plain);
}

function pathOfUrl(url: string): string {
  try {
    return fileURLToPath(url);
  } catch {
    throw new GhostError(
      'no-such-path',
      `${url} names no file on this machine.\nGive a path from the project root.`,
    );
  }
}
