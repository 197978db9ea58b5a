// Keeps what a warm process sees of the project equal to what a new box would show.
import { closeSync, constants, fstatSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Box, Layer } from '../../contracts/sandbox.js';
import { hasErrorCode } from '../../project/error.js';
import { chooseMode } from '../../sandbox/view/overlay.js';

/** For the process to write into its own view. One without content is to be deleted. */
export interface FileUpdate {
  path: string;
  base64?: string;
  mode: number;
}

/** Each updated file is read again before every job, so past these a new box is cheaper. */
const maxFiles = 200;
const maxBytes = 8 * 1024 * 1024;

export class FileSync {
  /** What the process was given for each file. From then on it sees that, whatever happens to the project's. */
  private readonly given = new Map<string, Buffer | undefined>();
  private readonly changed = new Set<string>();

  constructor(private readonly root: string) {}

  markChanged(paths: string[]): void {
    for (const path of paths) this.changed.add(path);
  }

  get hasTooMany(): boolean {
    return new Set([...this.changed, ...this.given.keys()]).size > maxFiles;
  }

  /** What the process must write before its next job. Nothing if updates cannot bring it up to date. */
  takeUpdates(box: Box, layer: Layer): FileUpdate[] | undefined {
    const paths = new Set([...this.changed, ...this.given.keys(), ...layer.keys()]);
    const files: FileUpdate[] = [];
    let size = 0;
    this.changed.clear();
    for (const path of [...paths].filter((each) => !box.replaces(each))) {
      const content = layer.get(path);
      const bytes = content === undefined ? readPlain(join(this.root, path)) : Buffer.from(content);
      size += bytes?.length ?? 0;
      if (bytes === 'refused' || size > maxBytes) return undefined;
      const old = this.given.get(path);
      if (this.given.has(path) && (old && bytes ? old.equals(bytes) : old === bytes)) continue;
      this.given.set(path, bytes);
      files.push({ path, base64: bytes?.toString('base64'), mode: chooseMode(join(this.root, path)) });
    }
    return files;
  }
}

/** A link could lead to a file that the sandbox hides. */
function readPlain(path: string): Buffer | undefined | 'refused' {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
    const stats = fstatSync(descriptor);
    const isPlain = stats.isFile() && stats.size <= maxBytes;
    return isPlain ? readFileSync(descriptor) : 'refused';
  } catch (error) {
    return hasErrorCode(error, 'ENOENT') ? undefined : 'refused';
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
