// The JVM driver's part of the build cache.
import { randomUUID } from 'node:crypto';
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { deserialize, serialize } from 'node:v8';

const maxBytes = 512 * 1024 * 1024;
const maxEntries = 400;
const maxOfOneKind = 6;
const abandonedMs = 15_000;

/**
 * The latest few values of each kind. A value is one file, which comes and goes at once and is read whole,
 * so runs need no lock.
 */
export class Store {
  private readonly folder: string;

  constructor(cache: string) {
    this.folder = join(cache, 'jvm', 'store');
    mkdirSync(this.folder, { recursive: true });
  }

  /** Newest first. `use` keeps one from being the next to go. */
  *all<Value>(kind: string): Generator<{ value: Value; use(): void }> {
    for (const { name, path } of newestFirst(this.folder)) {
      const value = name.startsWith(`${kind}-`) && unlessGone(() => deserialize(readFileSync(path)));
      if (value) yield { value, use: () => touch(path) };
    }
  }

  clear(kind: string): void {
    for (const { name, path } of newestFirst(this.folder))
      if (name.startsWith(`${kind}-`)) rmSync(path, { force: true });
  }

  put(kind: string, value: unknown): void {
    const id = randomUUID();
    writeFileSync(join(this.folder, id), serialize(value));
    unlessGone(() => renameSync(join(this.folder, id), join(this.folder, `${kind}-${id}`)));
    let bytes = 0;
    let ofKind = 0;
    for (const [at, { name, path, size }] of newestFirst(this.folder).entries()) {
      bytes += size;
      const isSurplus = name.startsWith(`${kind}-`) && ++ofKind > maxOfOneKind;
      if (isSurplus || at >= maxEntries || (at > maxOfOneKind && bytes > maxBytes))
        rmSync(path, { force: true });
    }
  }
}

export function newestFirst(folder: string): { name: string; path: string; size: number; mtimeMs: number }[] {
  const entries = readdirSync(folder).flatMap((name) => {
    const stats = statSync(join(folder, name), { throwIfNoEntry: false });
    return stats ? [{ name, path: join(folder, name), size: stats.size, mtimeMs: stats.mtimeMs }] : [];
  });
  return entries.sort((a, b) => b.mtimeMs - a.mtimeMs);
}

export const touch = (path: string): void => unlessGone(() => utimesSync(path, new Date(), new Date()));

/** Sandboxes cannot see each other's processes, so the holder shows that it lives by touching the lock. */
export async function exclusively<Result>(lock: string, work: () => Promise<Result>): Promise<Result> {
  while (!unlessGone(() => mkdirSync(lock) ?? true)) {
    const stats = statSync(lock, { throwIfNoEntry: false });
    if (stats && Math.abs(Date.now() - stats.mtimeMs) > abandonedMs)
      rmSync(lock, { recursive: true, force: true });
    else await sleep(200);
  }
  const timer = setInterval(() => touch(lock), 1000);
  try {
    return await work();
  } finally {
    clearInterval(timer);
    rmSync(lock, { recursive: true, force: true });
  }
}

/** Another run may have removed or taken it, or another version of Node have written it. */
export function unlessGone<Value>(act: () => Value): Value | undefined {
  try {
    return act();
  } catch (error) {
    if (/^(ENOSPC|EROFS|EACCES)$/.test((error as NodeJS.ErrnoException).code ?? '')) throw error;
    return undefined;
  }
}
