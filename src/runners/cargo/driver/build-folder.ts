// The folder in the build cache in which cargo builds, and the file times by which it decides what to rebuild.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import {
  closeSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { isTrial } from '../../../project/ghost-files.js';
import type { DriverJob } from '../../driver/job.js';
import type { CargoDetails } from './cargo.js';

const hour = 3_600_000;
/** Cargo never deletes what it built for an old dependency or a renamed test, so the folder starts afresh. */
const lifetimeMs = 14 * 24 * hour;

interface Ledger {
  root: string;
  /** For each file, the time that cargo is shown, and the content that it stands for if that is sure. */
  files: Record<string, { time: number; hash?: string }>;
}

/** The part of the build cache for one workspace and one compiler. One run has it at a time. */
export class BuildFolder {
  readonly ledger: string;
  readonly env: Record<string, string>;
  private readonly target: string;
  private kept: string | undefined;

  private constructor(
    private readonly path: string,
    private lock: number | undefined,
  ) {
    this.target = join(path, 'target');
    this.ledger = join(path, 'times.json');
    this.env = {
      CARGO_HOME: join(path, 'home'),
      CARGO_TARGET_DIR: this.target,
      CARGO_BUILD_BUILD_DIR: this.target,
    };
  }

  static async take(
    { root, cache, details }: DriverJob<CargoDetails>,
    workspace: string,
  ): Promise<BuildFolder> {
    const key = JSON.stringify([relative(root, workspace), details.version, details.caches]);
    const path = join(cache, 'rust', createHash('sha1').update(key).digest('hex').slice(0, 12));
    mkdirSync(path, { recursive: true });
    const folder = new BuildFolder(path, await lockFile(`${path}.lock`));
    folder.prepare(details);
    return folder;
  }

  /** Moves a trial's program out of the next build's way. */
  keep(executable: string): string {
    this.kept ??= mkdtempSync(join(dirname(this.path), 'trials-'));
    const moved = join(this.kept, basename(executable));
    renameSync(executable, moved);
    return moved;
  }

  /** Lets the next run in. What `keep` took stays until `close`. */
  release(): void {
    if (this.lock === undefined) return;
    const debug = join(this.target, 'debug');
    const trials = ['deps', 'incremental'].flatMap((name) => listPaths(join(debug, name))).filter(isTrial);
    const hashes = new Set(trials.map((path) => /-(\w{16})\b/.exec(basename(path))?.[1]));
    const prints = listPaths(join(debug, '.fingerprint')).filter((path) => hashes.has(path.slice(-16)));
    [...prints, ...trials].forEach(remove);
    closeSync(this.lock);
    this.lock = undefined;
  }

  close(): void {
    this.release();
    if (this.kept) remove(this.kept);
  }

  private prepare({ caches, configuration }: CargoDetails): void {
    const home = join(this.path, 'home');
    const born = join(this.path, 'born');
    if (isOlder(born, lifetimeMs)) remove(this.path);
    mkdirSync(home, { recursive: true });
    if (!existsSync(born)) writeFileSync(born, '');
    writeFileSync(join(home, 'config.toml'), configuration);
    for (const cache of caches) {
      remove(join(home, basename(cache)));
      if (existsSync(cache)) symlinkSync(cache, join(home, basename(cache)));
    }
    // Each build renews its own folder's time, so these are of another compiler, or of a run that was ended.
    for (const other of listPaths(dirname(this.path)).filter((path) => !path.endsWith('.lock')))
      if (other !== this.path && isOlder(other, basename(other).startsWith('trials-') ? hour : lifetimeMs))
        remove(other);
  }
}

/** The lock belongs to the open file, so it outlives the program that takes it, and ends with the driver however that ends. */
async function lockFile(path: string): Promise<number> {
  const lock = openSync(path, 'a');
  // macOS has no flock(1).
  for (const [program = '', ...args] of [
    ['flock', '0'],
    ['perl', '-e', 'flock(STDIN, 2) or die'],
  ]) {
    const child = spawn(program, args, { stdio: [lock, 'ignore', 'inherit'] });
    const [code] = await once(child, 'exit').catch(() => []);
    if (code === 0) return lock;
  }
  throw new Error('Ghost could not lock its build cache. Install flock, which is part of util-linux.');
}

const remove = (path: string): void => rmSync(path, { recursive: true, force: true });

function listPaths(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : [];
}

function isOlder(path: string, ageMs: number): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats !== undefined && Date.now() - stats.mtimeMs > ageMs;
}

/**
 * Cargo rebuilds only for a file that is newer than the last build, but the sandbox swaps in instrumented and older
 * versions. So each file gets the time at which its content last changed here. Only under the lock.
 */
export async function withTrueTimes<Result>(
  root: string,
  ledgerFile: string,
  build: () => Promise<Result>,
): Promise<Result> {
  const old: Ledger | undefined = existsSync(ledgerFile)
    ? JSON.parse(readFileSync(ledgerFile, 'utf8'))
    : undefined;
  const files: Ledger['files'] = {};
  /** A save can still reach these during the build, which may then be cancelled. */
  const open: { file: string; time: number; hash?: string }[] = [];
  const now = Date.now();
  for (const file of listSwappable(root, true)) {
    const last = old?.root === root ? old.files[file] : undefined;
    const time = readTime(file);
    if (time === undefined) continue;
    if (last?.time === time || (!old && time <= now)) {
      files[file] = { time };
      open.push({ file, time, hash: last?.hash });
      continue;
    }
    // Setting the time takes the file into the sandbox's own layer, where a save no longer reaches it.
    setTime(file, now);
    const hash = hashFile(file);
    if (last?.hash === hash) setTime(file, last.time);
    files[file] = last?.hash === hash ? last : { time: now, hash };
  }
  const save = () => {
    writeFileSync(`${ledgerFile}.new`, JSON.stringify({ root, files }));
    renameSync(`${ledgerFile}.new`, ledgerFile);
  };
  save();
  const result = await build();
  for (const { file, time, hash } of open)
    if (readTime(file) === time) files[file] = { time, hash: hash ?? hashFile(file) };
  save();
  return result;
}

/** Source, and the empty files that stand in for secrets: a build script may watch every file of its package. */
function listSwappable(folder: string, isRoot = false): string[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  if (
    !isRoot &&
    entries.some(({ name }) => /^(CACHEDIR\.TAG|\.cargo-checksum\.json|pyvenv\.cfg)$/.test(name))
  )
    return [];
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return /^(\.|node_modules$)/.test(entry.name) ? [] : listSwappable(path);
    return entry.isFile() && /\.rs$|^ghost\.toml$|^\.env/.test(entry.name) ? [path] : [];
  });
}

function readTime(file: string): number | undefined {
  const stats = statSync(file, { throwIfNoEntry: false });
  return stats && Math.round(stats.mtimeMs);
}

const setTime = (file: string, time: number): void => utimesSync(file, time / 1000, time / 1000);
const hashFile = (file: string): string => createHash('sha1').update(readFileSync(file)).digest('base64');
