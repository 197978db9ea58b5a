// Finds the files of Ghost's own package.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder of Ghost's own package.json. */
export const ghostRoot: string = fileURLToPath(new URL('../..', import.meta.url));

/** The built copy of a file under src/: a prompt, or a program that runs in the sandbox. */
export function shipped(path: string): string {
  return join(ghostRoot, 'dist', path);
}

export function ghostVersion(): string {
  return JSON.parse(readFileSync(join(ghostRoot, 'package.json'), 'utf8')).version;
}

/** Differs between any two builds of Ghost. */
export function buildId(): string {
  return readFileSync(shipped('build-id'), 'utf8');
}
