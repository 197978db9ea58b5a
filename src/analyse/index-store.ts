// Keeps the index between runs, in .ghost/index/. It is only a cache, so no failure here stops anything.
import {
  closeSync,
  constants,
  fstatSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import { statePath } from '../project/ghost-files.js';
import { shortHash } from '../project/hash.js';
import { buildId } from '../project/shipped.js';
import { draftPath } from '../state/drafts.js';
import type { Summary } from './analyse-file.js';
import type { Stamp } from './read-source.js';
import type { ByteSource } from './stored-file.js';
import { type ByteRange, holdInMemory, StoredFile } from './stored-file.js';

/** What the index knows of one source file. With a `problem`, `version` is an earlier one. */
export interface IndexEntry {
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

const trailerBytes = 8;
const chunkBytes = 1024 * 1024;

/** Old versions of files are read from it for as long as anything holds them, even after it was replaced or deleted. */
const descriptors = new FinalizationRegistry<number>((descriptor) => closeSync(descriptor));

/** The file `main` has every source, and `recent` those that changed since. */
export class IndexStore {
  isDamaged = false;
  private readonly key: string;
  private inMain = new WeakSet<IndexEntry>();
  private saved = new WeakSet<IndexEntry>();
  private draft?: IndexFile;

  constructor(private readonly root: string) {
    // Another build may analyse otherwise, and an index that came with a clone is not to be believed.
    this.key = shortHash(buildId(), root, String(statSync(root).ino));
  }

  load(): Map<string, IndexEntry> {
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

  storeBytes(content: Uint8Array): ByteRange {
    return this.attempt(() => this.draft?.add(content)) ?? holdInMemory(content);
  }

  save(entries: Map<string, IndexEntry>): void {
    if (!this.draft && [...entries.values()].every((entry) => this.saved.has(entry))) return;
    const recent = [...entries].filter(([, entry]) => !this.inMain.has(entry));
    const isWhole = this.draft !== undefined || recent.length > rewriteShare * entries.size;
    this.attempt(() => {
      const file = this.draft ?? IndexFile.create(draftPath(this.root));
      this.draft = file;
      const rows = (isWhole ? [...entries] : recent).flatMap(([path, entry]) => writeRow(file, path, entry));
      if (isWhole) rmSync(this.locate('recent'), { force: true });
      file.commit(this.locate(isWhole ? 'main' : 'recent'), { key: this.key, rows } satisfies Table);
      this.draft = undefined;
      this.saved = new WeakSet(entries.values());
      if (isWhole) this.inMain = new WeakSet(entries.values());
    });
  }

  private read(name: string): Map<string, IndexEntry> {
    const opened = this.attempt(() => IndexFile.open(this.locate(name)));
    const table = opened?.table as Table | undefined;
    if (opened && !table) {
      this.isDamaged = true;
      this.attempt(() => rmSync(this.locate(name), { recursive: true }));
    }
    if (!opened || table?.key !== this.key) return new Map();
    return new Map(table.rows.map((row) => [row.path, readRow(opened.file, row)]));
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

  private locate(name: string): string {
    return statePath(this.root, 'index', name);
  }
}

function writeRow(file: IndexFile, path: string, { stamp, version, problem }: IndexEntry): Row[] {
  if (problem !== undefined) return [{ path, stamp, problem }];
  if (!version) return [];
  const { source, start, length } = version.range;
  if (source !== file) version.range = file.add(source.read(start, length));
  return [{ path, stamp, summary: version.summary, start: version.range.start, length }];
}

function readRow(source: IndexFile, row: Row): IndexEntry {
  if ('problem' in row) return { stamp: row.stamp, problem: row.problem };
  return {
    stamp: row.stamp,
    version: new StoredFile(row.path, row.summary, { source, start: row.start, length: row.length }),
  };
}

/** Contents, one after another; a table of them as JSON; the table's length; and a checksum of all that. */
class IndexFile implements ByteSource {
  private length = 0;
  private checksum = 0;

  private constructor(
    private readonly descriptor: number,
    private readonly draft?: string,
  ) {
    descriptors.register(this, descriptor);
  }

  /** Throws if it cannot be opened. There is no table if it is damaged. */
  static open(path: string): { file: IndexFile; table?: unknown } {
    const file = new IndexFile(
      openSync(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK),
    );
    try {
      return { file, table: file.readTable() };
    } catch {
      return { file };
    }
  }

  static create(draft: string): IndexFile {
    mkdirSync(dirname(draft), { recursive: true });
    return new IndexFile(openSync(draft, 'wx+', 0o600), draft);
  }

  read(start: number, length: number): Buffer {
    const buffer = Buffer.allocUnsafe(length);
    if (readSync(this.descriptor, buffer, 0, length, start) === length) return buffer;
    throw new Error('.ghost/index/ was cut short while Ghost was reading it. Start Ghost again.');
  }

  add(content: Uint8Array): ByteRange {
    writeFileSync(this.descriptor, content);
    this.checksum = crc32(content, this.checksum);
    this.length += content.length;
    return { source: this, start: this.length - content.length, length: content.length };
  }

  /** With no fsync: after a power cut the checksum fails, and the index is built again. */
  commit(path: string, table: unknown): void {
    this.add(numberBytes(this.add(Buffer.from(JSON.stringify(table))).length));
    this.add(numberBytes(this.checksum));
    mkdirSync(dirname(path), { recursive: true });
    renameSync(this.draft as string, path);
  }

  discard(): void {
    if (this.draft) rmSync(this.draft, { force: true });
  }

  private readTable(): unknown {
    const { size } = fstatSync(this.descriptor);
    const trailer = this.read(size - trailerBytes, trailerBytes);
    const chunk = Buffer.allocUnsafe(chunkBytes);
    let checksum = 0;
    for (let at = 0; at < size - 4; at += chunkBytes) {
      const length = readSync(this.descriptor, chunk, 0, Math.min(chunkBytes, size - 4 - at), at);
      checksum = crc32(chunk.subarray(0, length), checksum);
    }
    if (checksum !== trailer.readUInt32LE(4)) return undefined;
    const length = trailer.readUInt32LE(0);
    return JSON.parse(this.read(size - trailerBytes - length, length).toString());
  }
}

function numberBytes(number: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(number);
  return bytes;
}
