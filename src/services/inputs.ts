// Tells whether the files that `setup` read are still as it found them.
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { absent, type Layer } from '../contracts/sandbox.js';
import { shortHash } from '../project/hash.js';
import { isWithin, listEntries, tryLstat } from '../sandbox/paths.js';
import { isNoise } from '../watch/noise.js';
import type { Reads } from './protocol.js';

/** A larger file is known by its size and time, and not read. */
const maxBytesHashed = 1024 * 1024;
/** A file's time stamp can lag behind the clock by this much. */
const clockTickMs = 10;

export class Inputs {
  private readonly hashes = new Map<string, { stamp: string; hash: string }>();
  private readonly reads: Reads;
  private readonly fingerprint: string | undefined;

  /** `startedAt` is when the reading began, by `Date.now()`. */
  constructor(
    private readonly root: string,
    { files, folders }: Reads,
    layer: Layer,
    startedAt: number,
  ) {
    // The lists come from the sandbox.
    const isInProject = (path: string) => isWithin(join(root, path), root);
    this.reads = { files: files.filter(isInProject), folders: folders.filter(isInProject) };
    const onDisk = [...this.reads.files.filter((path) => !layer.has(path)), ...this.reads.folders];
    const changedMeanwhile = onDisk.some((path) => {
      const changedAt = tryLstat(join(root, path))?.ctimeMs ?? 0;
      return changedAt > startedAt - clockTickMs && changedAt <= Date.now();
    });
    this.fingerprint = changedMeanwhile ? undefined : this.takeFingerprint(layer);
  }

  /** Whether a run that sees the project under this layer would find the same. */
  areUnchanged(layer: Layer): boolean {
    return this.fingerprint === this.takeFingerprint(layer);
  }

  private takeFingerprint(layer: Layer): string {
    const files = this.reads.files.map((path) => {
      const content = layer.get(path);
      if (content === absent) return 'missing';
      return content === undefined ? this.hashFile(path) : hashContent(content);
    });
    const folders = this.reads.folders.map((path) => this.listFolder(path, layer));
    return shortHash([...files, ...folders].join('\n'));
  }

  private hashFile(path: string): string {
    const stats = tryLstat(join(this.root, path));
    if (!stats?.isFile()) return 'missing';
    const stamp = `${stats.ino} ${stats.size} ${stats.ctimeMs}`;
    if (stats.size > maxBytesHashed) return stamp;
    const known = this.hashes.get(path);
    if (known?.stamp === stamp) return known.hash;
    try {
      const hash = hashContent(readFileSync(join(this.root, path)));
      this.hashes.set(path, { stamp, hash });
      return hash;
    } catch {
      return stamp;
    }
  }

  private listFolder(folder: string, layer: Layer): string {
    const onDisk = listEntries(join(this.root, folder))
      .filter((entry) => !isNoise(entry.name, entry.isDirectory()) && entry.name !== '__pycache__')
      .map(({ name }) => name);
    const added = [...layer.keys()].filter((path) => dirname(path) === folder).map((path) => basename(path));
    const names = [...new Set([...onDisk, ...added])].filter(
      (name) => layer.get(join(folder, name)) !== absent,
    );
    return names.sort().join('/');
  }
}

export function hashContent(content: string | Buffer): string {
  return shortHash(Buffer.from(content).toString('latin1'));
}
