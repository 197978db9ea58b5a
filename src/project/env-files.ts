// Finds and reads a project's env files: `.env` and its kin, at any depth.

import { statSync } from 'node:fs';
import { join } from 'node:path';
import { inFolder, readFolder } from './folders.js';
import { readSettings } from './settings-file.js';
import { isToolFolder } from './tool-folders.js';

const templateWords = new Set(['example', 'sample', 'template', 'tpl', 'dist', 'defaults', 'schema']);
const codeExtension = /\.([cm]?[jt]s|py)$/;
const maxBytes = 1024 * 1024;
const mostFolders = 500;

/** Such as `.env.local`, but not `.env.example` or `.env.js`. */
export function isEnvFile(name: string): boolean {
  const lower = name.toLowerCase();
  return /^\.env($|[ .~_-])/.test(lower) && !codeExtension.test(lower) && !isTemplate(lower);
}

/** Such as `.env.example` or `env.sample`. */
export function isTemplate(name: string): boolean {
  return name.split(/[._-]/).some((word) => templateWords.has(word));
}

/** Empty for a file that is missing, unreadable, huge or no text. */
export function readEnvText(path: string): string {
  return readSettings(path, maxBytes) ?? '';
}

/** A quick look in the shallowest folders. The sandbox, which must miss none, makes a search of its own. */
export function findShallowEnvFiles(root: string, otherManifests: string[]): string[] {
  const files: string[] = [];
  const folders = [''];
  for (const folder of folders) {
    for (const entry of readFolder(join(root, folder))) {
      const path = inFolder(folder, entry.name);
      if (!entry.isDirectory()) {
        if (isEnvFile(entry.name)) files.push(path);
      } else if (folders.length < mostFolders && !isToolFolder(root, path, otherManifests))
        folders.push(path);
    }
  }
  return files;
}

/** Differs once the file has been edited, replaced or removed. */
export function stampFile(path: string): string {
  try {
    const { ino, size, ctimeMs } = statSync(path);
    return `${ino} ${size} ${ctimeMs}`;
  } catch {
    return '';
  }
}
