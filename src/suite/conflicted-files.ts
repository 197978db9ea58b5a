// Finds those of Ghost's test files that have conflict markers.
import { join } from 'node:path';
import type { CodeIndex } from '../analyse/code-index.js';
import { decode } from '../project/decode.js';
import { GhostError } from '../project/error.js';
import { readHeader } from '../project/ghost-files.js';
import { hasConflictMarkers } from './conflict-markers.js';
import { readBytes } from './replace-file.js';

export interface ConflictedFile {
  path: string;
  /** The source file that it is for. */
  source: string;
}

export function findConflictedFiles(root: string, index: CodeIndex): ConflictedFile[] {
  return index.unparsed().flatMap((path) => {
    const bytes = readBytes(join(root, path));
    const text = (bytes && decode(bytes)?.text) ?? '';
    const source = readHeader(text);
    return source && hasConflictMarkers(text) ? { path, source } : [];
  });
}

export function explainConflict(path: string): GhostError {
  return new GhostError(
    'merge-conflict',
    `${path} has conflict markers, so its tests did not run and none were added.\nRun \`ghost generate\`: it mends Ghost's own part, and keeps what you edited.`,
  );
}
