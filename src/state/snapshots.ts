// .ghost/good/: the last good version of each source file, and of the versions of it that git has put away.

import { shortHash } from '../project/hash.js';
import { Records } from './records.js';

/** One version of a file that Ghost has seen. */
export interface SeenVersion {
  content: Buffer;
  /** What it is compared with. The same as `content` once it has broken no test. */
  good: Buffer;
  /** What the commit held at the time. */
  committed?: Buffer;
}

export interface Snapshot {
  current: SeenVersion;
  /** Those that a stash or another branch may bring back, the latest first. */
  earlier: SeenVersion[];
  /** The `stampRevision` for which `current.committed` holds. Missing if nobody has asked git, as earlier releases did not. */
  revision?: string;
}

interface StoredSnapshot {
  file: string;
  /** The last good version. Earlier releases wrote no more than this. */
  base64: string;
  /** The other contents, each once. */
  others?: string[];
  /** The current one first. Each number is a place in `[base64, ...others]`. */
  versions?: { content: number; good: number; committed?: number }[];
  revision?: string;
}

export const snapshots = new Records<StoredSnapshot>('good', isWhole);

/** As it was stored. `readGoodVersions` knows whether that still holds for the file as it is now. */
export async function loadSnapshot(root: string, file: string): Promise<Snapshot | undefined> {
  const record = await snapshots.read(root, shortHash(file));
  return record && unpack(record);
}

export async function storeSnapshot(root: string, file: string, snapshot: Snapshot): Promise<void> {
  const record = pack(file, snapshot);
  const stored = await snapshots.read(root, shortHash(file));
  if (JSON.stringify(stored) !== JSON.stringify(record)) await snapshots.write(root, shortHash(file), record);
}

export async function listSnapshotFiles(root: string): Promise<string[]> {
  return (await snapshots.all(root)).map(({ file }) => file);
}

/** The last good version of the file as Ghost last saw it. */
export async function readSnapshot(root: string, file: string): Promise<Buffer | undefined> {
  return (await loadSnapshot(root, file))?.current.good;
}

/** Sets the last good version of the file as Ghost last saw it. */
export async function saveSnapshot(root: string, file: string, good: Buffer): Promise<void> {
  const stored = await loadSnapshot(root, file);
  const current = { content: good, ...stored?.current, good };
  await storeSnapshot(root, file, { earlier: [], ...stored, current });
}

/** Whether some version in it is compared with another. Nothing for an earlier release's record, which does not say. */
export function holdsUnacceptedEdit({ versions }: StoredSnapshot): boolean | undefined {
  return versions?.some(({ content, good }) => content !== good);
}

function isWhole({ base64, others = [], versions }: Partial<StoredSnapshot>): boolean {
  if (!Array.isArray(others)) return false;
  const contents = [base64, ...others];
  if (!contents.every((content) => typeof content === 'string')) return false;
  if (versions === undefined) return true;
  if (!Array.isArray(versions) || versions.length === 0) return false;
  return versions.every(
    (one) => one && [one.content, one.good, one.committed ?? 0].every((at) => at in contents),
  );
}

function pack(file: string, { current, earlier, revision }: Snapshot): StoredSnapshot {
  const base64 = current.good.toString('base64');
  const contents = [base64];
  const place = (bytes: Buffer): number => {
    const encoded = bytes.toString('base64');
    if (!contents.includes(encoded)) contents.push(encoded);
    return contents.indexOf(encoded);
  };
  const versions = [current, ...earlier].map(({ content, good, committed }) => ({
    content: place(content),
    good: place(good),
    committed: committed && place(committed),
  }));
  return { file, base64, others: contents.slice(1), versions, revision };
}

function unpack(record: StoredSnapshot): Snapshot {
  const { base64, others = [], versions = [{ content: 0, good: 0 }], revision } = record;
  const contents = [base64, ...others].map((encoded) => Buffer.from(encoded, 'base64'));
  const [current, ...earlier] = versions.map(({ content, good, committed }) => ({
    content: contents[content] as Buffer,
    good: contents[good] as Buffer,
    committed: committed === undefined ? undefined : contents[committed],
  }));
  return { current: current as SeenVersion, earlier, revision };
}
