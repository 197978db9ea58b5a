// The hash of each file as the tests would meet it now.

import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { CodeIndex } from '../../analyse/code-index.js';
import { isSetting } from '../../languages/settings.js';
import { isToolConfiguration } from '../../project/file-kinds.js';
import { ancestorFolders, inFolder, readFolder } from '../../project/folders.js';
import { hashBytes, shortHash } from '../../project/hash.js';
import { isHalfTyped } from '../beyond-the-graph.js';

/** A larger file counts as changed whenever it was written. */
const mostBytesHashed = 8 * 1024 * 1024;

export class Contents {
  /** `version` is whatever changes with the content, and is cheap to get. */
  private readonly hashes = new Map<string, { version: unknown; hash: string }>();

  constructor(
    private readonly root: string,
    private readonly index: CodeIndex,
  ) {}

  /** Empty for a file that is missing. A half-typed source counts as it last parsed, since that is what runs. */
  hash(file: string): string {
    const model = this.index.graph.file(file);
    const isIndexed = model && (!this.index.problem(file) || isHalfTyped(this.index, file));
    const stamp = isIndexed ? undefined : this.stamp(file);
    const version = isIndexed ? model : stamp?.text;
    if (!version) return '';
    const known = this.hashes.get(file);
    if (known?.version === version) return known.hash;
    const bytes = stamp ? this.read(file, stamp.size) : this.index.bytes(file);
    const hash = bytes ? hashBytes(bytes) : shortHash(stamp?.text ?? '');
    this.hashes.set(file, { version, hash });
    return hash;
  }

  /** Whether it was written at or after this time. */
  isNewerThan(file: string, time: number): boolean {
    return (this.stamp(file)?.changedAt ?? 0) >= time;
  }

  /** The manifests, lock files and configurations beside a file and in the folders above it. */
  listSettings(file: string): string[] {
    return ancestorFolders(file)
      .flatMap((above) => this.listFolder(above))
      .filter((path) => isSetting(path) || isToolConfiguration(path));
  }

  private listFolder(folder: string): string[] {
    return readFolder(join(this.root, folder)).map(({ name }) => inFolder(folder, name));
  }

  private stamp(file: string): { text: string; size: number; changedAt: number } | undefined {
    try {
      const stats = statSync(join(this.root, file));
      if (!stats.isFile()) return undefined;
      return {
        text: [stats.size, stats.ctimeMs, stats.ino].join(),
        size: stats.size,
        changedAt: stats.ctimeMs,
      };
    } catch {
      return undefined;
    }
  }

  private read(file: string, size: number): Buffer | undefined {
    try {
      return size <= mostBytesHashed ? readFileSync(join(this.root, file)) : undefined;
    } catch {
      return undefined;
    }
  }
}
