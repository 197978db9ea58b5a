// The folder in the build cache in which cargo builds.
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
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { isTrial } from '../../../project/ghost-files.js';
import type { DriverJob } from '../../driver/job.js';
import type { CargoDetails } from './cargo.js';

const hour = 3_600_000;
/** Cargo never deletes what it built for an old dependency or a renamed test, so the folder starts afresh. */
const lifetimeMs = 14 * 24 * hour;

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
