// The JVM driver's part of the build cache: stored values, and Ghost's own Java programs as jars.
import { randomUUID } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { deserialize, serialize } from 'node:v8';
import { shortHash } from '../../../project/hash.js';
import { shipped } from '../../../project/shipped.js';
import { execute } from '../../driver/execute.js';
import type { DriverJob } from '../../driver/job.js';
import { writeAll } from './files.js';
import { type JvmDetails, quickStart, Unbuildable } from './unit.js';

const maxBytes = 512 * 1024 * 1024;
const maxEntries = 400;
const maxOfOneKind = 6;
const abandonedMs = 15_000;

const maxTools = 12;
const settledMs = 3_600_000;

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

const touch = (path: string): void => unlessGone(() => utimesSync(path, new Date(), new Date()));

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

/** A folder of the cache for these things, which lasts for as long as it is used. */
export function toolFolder({ cache, details }: DriverJob<JvmDetails>, ...key: string[]): string {
  const tools = join(cache, 'jvm', 'tools');
  const folder = join(tools, shortHash(details.jdk.home, details.jdk.version, ...key));
  const isNew = mkdirSync(folder, { recursive: true }) !== undefined;
  touch(folder);
  for (const { path, mtimeMs } of isNew ? newestFirst(tools).slice(maxTools) : [])
    if (Date.now() - mtimeMs > settledMs) rmSync(path, { recursive: true, force: true });
  return folder;
}

/** A jar of classes from sandboxed/, compiled once for each JDK and class path. */
export async function ownJar(
  job: DriverJob<JvmDetails>,
  classes: string[],
  classpath: string[] = [],
  resources: [path: string, text: string][] = [],
): Promise<string> {
  const sources = classes.map((name) => shipped(`runners/junit/sandboxed/${name}.java`));
  const folder = toolFolder(job, ...classpath, ...sources.map((path) => readFileSync(path, 'utf8')));
  const jar = join(folder, 'ghost.jar');
  if (existsSync(jar)) return jar;
  const work = mkdtempSync(join(folder, 'work-'));
  const output = join(work, 'classes');
  const draft = join(work, 'draft.jar');
  mkdirSync(output);
  writeAll(output, resources);
  // Maven reads an extension's classes with a library that may be older than the JDK.
  const options = ['-source', '8', '-target', '8', '-proc:none', '-nowarn', '-cp', classpath.join(delimiter)];
  const flags = quickStart.map((flag) => `-J${flag}`);
  const bin = join(job.details.jdk.home, 'bin');
  for (const [tool = '', ...args] of [
    ['javac', ...options, '-d', output, ...sources],
    ['jar', 'cf', draft, '-C', output, '.'],
  ]) {
    const { ok, output: printed } = await execute(join(bin, tool), [...flags, ...args]);
    if (ok) continue;
    rmSync(work, { recursive: true, force: true });
    throw new Unbuildable(
      printed,
      `Ghost's ${classes[0]}.java does not compile here. It needs a JDK no older than the build's libraries, Maven 3.6 or later, and JUnit 5.3 or later.`,
    );
  }
  // An archive of shared classes is void once its jar is replaced.
  if (!existsSync(jar)) unlessGone(() => renameSync(draft, jar));
  rmSync(work, { recursive: true, force: true });
  return jar;
}
