// The numbered files in .ghost/logs/, and their rotation.

import { closeSync, constants, lstatSync, mkdirSync, openSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { readFolder } from '../../project/folders.js';
import { statePath } from '../../project/ghost-files.js';

interface LogFile {
  number: number;
  path: string;
}

const maxFileBytes = 2 * 1024 * 1024;
const keptFiles = 5;
const appendFlags = constants.O_WRONLY | constants.O_APPEND | constants.O_CREAT | constants.O_NOFOLLOW;

/** Oldest first. `ghost.log`, in plain text from ghosttest, is number 0. */
export function listLogFiles(root: string): LogFile[] {
  return readFolder(statePath(root, 'logs'))
    .map(({ name }) => /^ghost(?:\.([1-9]\d{0,11}))?\.log$/.exec(name))
    .filter((match) => match !== null)
    .map(([name, number]) => ({ number: Number(number ?? 0), path: statePath(root, 'logs', name) }))
    .sort((a, b) => a.number - b.number);
}

/**
 * Several processes log at once, so none keeps a file open or a count of bytes, and none renames:
 * each line is one append to the highest number, and a full file is followed by the next number.
 */
export function appendToLog(root: string, line: string): void {
  const folder = statePath(root, 'logs');
  const own = listLogFiles(root).filter((file) => file.number > 0);
  // Not recursive, so that a project that has been deleted stays deleted.
  if (!lstatSync(folder, { throwIfNoEntry: false })) mkdirSync(folder);
  const newest = own.at(-1);
  const number = newest && hasRoom(newest.path) ? newest.number : (newest?.number ?? 0) + 1;
  for (const file of own) if (file.number <= number - keptFiles) rmSync(file.path, { force: true });
  const descriptor = openSync(join(folder, `ghost.${number}.log`), appendFlags, 0o600);
  try {
    writeSync(descriptor, line);
  } finally {
    closeSync(descriptor);
  }
}

function hasRoom(path: string): boolean {
  const stats = lstatSync(path);
  return stats.isFile() && stats.size < maxFileBytes;
}
