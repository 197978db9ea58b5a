import { rmSync, statSync } from 'node:fs';
import { hashOf } from '../project/hash.js';
import { buildId } from '../project/shipped.js';
import { draftPath } from '../state/drafts.js';
import { statePath } from '../state/state-folder.js';
import type { Summary } from './analyse-file.js';
import { IndexFile } from './index-file.js';
import type { Stamp } from './read-source.js';
import { inMemory, type Place, StoredFile } from './stored-file.js';

/** What the index knows of one source file. With a `problem`, `version` is an earlier one. */
export interface Entry {
  stamp: Stamp;
  version?: StoredFile;
  problem?: string;
}

type Row = { path: string; stamp: Stamp } & (
  | { problem: string }
  | { summary: Summary; start: number; length: number }
);

interface Table {
  key: string;
  rows: Row[];
}

/** Past this share of changed files, all are written again. Below it, only those. */
const rewriteShare = 0.1;

/**
 * Keeps the index between runs, in `.ghost/index/`: `main` has every file, and `recent` those that changed since.
 * It is only a cache, so no failure here stops anything.
 */
export class IndexStore {
  isDamaged = false;
  private readonly key: string;
  private inMain = new WeakSet<Entry>();
  private saved = new WeakSet<Entry>();
  private draft?: IndexFile;

  constructor(private readonly root: string) {
    // Another build may analyse otherwise, and an index that came with a clone is not to be believed.
    this.key = hashOf(buildId(), root, String(statSync(root).ino));
  }

  load(): Map<string, Entry> {
    const main = this.read('main');
    const entries = new Map([...main, ...this.read('recent')]);
    this.inMain = new WeakSet(main.values());
    this.saved = new WeakSet(entries.values());
    return entries;
  }

  /** Before many files are parsed, so that they go straight to the disk. */
  expect(count: number, total: number): void {
    if (count > rewriteShare * total)
      this.draft ??= this.attempt(() => IndexFile.create(draftPath(this.root)));
  }

  shelve(content: Uint8Array): Place {
    return this.attempt(() => this.draft?.add(content)) ?? inMemory(content);
  }

  save(entries: Map<string, Entry>): void {
    if (!this.draft && [...entries.values()].every((entry) => this.saved.has(entry))) return;
    const recent = [...entries].filter(([, entry]) => !this.inMain.has(entry));
    const isWhole = this.draft !== undefined || recent.length > rewriteShare * entries.size;
    this.attempt(() => {
      const file = this.draft ?? IndexFile.create(draftPath(this.root));
      this.draft = file;
      const rows = (isWhole ? [...entries] : recent).flatMap(([path, entry]) => rowOf(file, path, entry));
      if (isWhole) rmSync(this.pathOf('recent'), { force: true });
      file.commit(this.pathOf(isWhole ? 'main' : 'recent'), { key: this.key, rows } satisfies Table);
      this.draft = undefined;
      this.saved = new WeakSet(entries.values());
      if (isWhole) this.inMain = new WeakSet(entries.values());
    });
  }

  private read(name: string): Map<string, Entry> {
    const opened = this.attempt(() => IndexFile.open(this.pathOf(name)));
    const table = opened?.table as Table | undefined;
    if (opened && !table) {
      this.isDamaged = true;
      this.attempt(() => rmSync(this.pathOf(name), { recursive: true }));
    }
    if (!opened || table?.key !== this.key) return new Map();
    return new Map(table.rows.map((row) => [row.path, entryOf(opened.file, row)]));
  }

  private attempt<T>(step: () => T): T | undefined {
    try {
      return step();
    } catch {
      this.draft?.discard();
      this.draft = undefined;
      return undefined;
    }
  }

  private pathOf(name: string): string {
    return statePath(this.root, 'index', name);
  }
}

function rowOf(file: IndexFile, path: string, { stamp, version, problem }: Entry): Row[] {
  if (problem !== undefined) return [{ path, stamp, problem }];
  if (!version) return [];
  const { shelf, start, length } = version.place;
  if (shelf !== file) version.place = file.add(shelf.read(start, length));
  return [{ path, stamp, summary: version.summary, start: version.place.start, length }];
}

function entryOf(shelf: IndexFile, row: Row): Entry {
  if ('problem' in row) return { stamp: row.stamp, problem: row.problem };
  return {
    stamp: row.stamp,
    version: new StoredFile(row.path, row.summary, { shelf, start: row.start, length: row.length }),
  };
}
