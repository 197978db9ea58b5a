// The store behind most folders of .ghost/.

import { existsSync, statSync } from 'node:fs';
import { readdir, readFile, rm } from 'node:fs/promises';
import { hasErrorCode } from '../project/error.js';
import { statePath } from '../project/ghost-files.js';

/**
 * A folder of `.ghost/` with one JSON file a record, so that damage to one costs no other. A record
 * that does not parse, or that `isWhole` refuses, counts as missing.
 */
export class Records<T> {
  constructor(
    private readonly folder: string,
    private readonly isWhole: (record: Partial<T>) => boolean,
    /** Brings a record of an earlier format up to date, and leaves any other as it is. */
    private readonly migrate: (record: Partial<T>) => Partial<T> = (record) => record,
  ) {}

  async read(root: string, key: string): Promise<T | undefined> {
    try {
      const stored = JSON.parse(await readFile(this.path(root, key), 'utf8'));
      const record = stored && this.migrate(stored);
      return record && this.isWhole(record) ? record : undefined;
    } catch (error) {
      if (error instanceof SyntaxError || hasErrorCode(error, 'ENOENT', 'ENOTDIR', 'EISDIR'))
        return undefined;
      throw error;
    }
  }

  async all(root: string): Promise<T[]> {
    const records: T[] = [];
    for (const key of await this.keys(root)) {
      const record = await this.read(root, key);
      if (record) records.push(record);
    }
    return records;
  }

  /** Those that have not been written for so long, each with its key. */
  async olderThan(root: string, ms: number): Promise<[key: string, record: T][]> {
    const old: [string, T][] = [];
    for (const key of await this.keys(root)) {
      const writtenAt = statSync(this.path(root, key), { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
      const record = Date.now() - writtenAt > ms ? await this.read(root, key) : undefined;
      if (record) old.push([key, record]);
    }
    return old;
  }

  /** Their paths within `.ghost/`. */
  async damaged(root: string): Promise<string[]> {
    const paths: string[] = [];
    for (const key of await this.keys(root)) {
      // Another Ghost may have removed it just now.
      if (!(await this.read(root, key)) && existsSync(this.path(root, key)))
        paths.push(`${this.folder}/${key}.json`);
    }
    return paths;
  }

  async write(root: string, key: string, record: T): Promise<void> {
    // Loaded here because `ghost status` only reads, and must start at once.
    const { writeAtomically } = await import('../project/write-file.js');
    await writeAtomically(this.path(root, key), `${JSON.stringify(record)}\n`);
  }

  async remove(root: string, key: string): Promise<void> {
    await rm(this.path(root, key), { force: true });
  }

  async keys(root: string): Promise<string[]> {
    const names = await readdir(statePath(root, this.folder)).catch(() => []);
    return names.flatMap((name) => /^(.+)\.json$/.exec(name)?.[1] ?? []).sort();
  }

  private path(root: string, key: string): string {
    return statePath(root, this.folder, `${key.replace(/[^\w-]/g, '_')}.json`);
  }
}
