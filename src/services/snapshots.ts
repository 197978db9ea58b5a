// Makes and keeps the state from which runs start: the servers' data and the project's files, as `setup` left them.

import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Layer, Made } from '../contracts/sandbox.js';
import { absent } from '../contracts/sandbox.js';
import { GhostError } from '../project/error.js';
import { readFolder } from '../project/folders.js';
import { shortHash } from '../project/hash.js';
import { isWithin, tryLstat } from '../sandbox/paths.js';
import { createTemporary, removeTemporary } from '../sandbox/temporary.js';
import { isNoise } from '../watch/noise.js';
import { Instance, type ServiceRecipe } from './instance.js';
import type { Reads } from './protocol.js';
import { runSetup } from './setup.js';
import { unlessAborted } from './turns.js';

export interface Snapshot {
  /** The version of the project from which it was made. */
  layer: Layer;
  made?: Made;
  /** The same for snapshots with the same `made`. */
  madeHash: string;
  /** Missing if there are no servers. */
  template?: string;
  /** `setup` talks to a server whose data Ghost cannot copy, so it must run for each instance. */
  repeatsSetup: boolean;
}

/** What came of one try, for as long as its inputs hold. */
type Entry = { inputs: Inputs } & ({ snapshot: Snapshot } | { error: GhostError; expiresAt: number });

/** Enough for this version of the code, and those that the judge compares it with. */
const maxKept = 4;
/** One check asks several times. After that, a failure's cause may have gone unseen, as by installing a package. */
const failureKeptMs = 5000;

/** A larger file is known by its size and time, and not read. */
const maxBytesHashed = 1024 * 1024;
/** A file's time stamp can lag behind the clock by this much. */
const clockTickMs = 10;

export class Snapshots {
  /** The one that was used last comes first. */
  private entries: Entry[] = [];
  private emptyTemplate?: string;
  private queue: Promise<unknown> = Promise.resolve();
  private readonly closing = new AbortController();

  /** `inTurn` runs what needs the services' ports to itself. */
  constructor(
    readonly recipe: ServiceRecipe,
    private readonly hooks: {
      inTurn<Result>(signal: AbortSignal, work: () => Promise<Result>): Promise<Result>;
      onProgress(message: string): void;
    },
  ) {}

  /** The snapshot for the project as it is under this layer. Runs `setup` again if a file that it read differs. */
  async get(layer: Layer, asked?: AbortSignal): Promise<Snapshot> {
    const signal = AbortSignal.any([this.closing.signal, ...(asked ? [asked] : [])]);
    const entry = this.find(layer) ?? (await unlessAborted(this.enqueue(layer, signal), signal));
    if ('error' in entry) throw entry.error;
    return entry.snapshot;
  }

  /** A new instance in the state of this snapshot. */
  async start({ template, layer, repeatsSetup }: Snapshot): Promise<Instance> {
    const { signal } = this.closing;
    const instance = await Instance.start(this.recipe, { from: template, layer, signal });
    try {
      const result = repeatsSetup ? await runSetup(this.recipe, instance, { layer, signal }) : undefined;
      if (result && 'error' in result) throw result.error;
      return instance;
    } catch (error) {
      await instance.close();
      throw error;
    }
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.queue;
    await this.discard(this.entries.splice(0));
    if (this.emptyTemplate) await removeTemporary(this.emptyTemplate);
  }

  private find(layer: Layer): Entry | undefined {
    const isValid = (entry: Entry) => 'snapshot' in entry || performance.now() < entry.expiresAt;
    const found = this.entries.find((entry) => isValid(entry) && entry.inputs.areUnchanged(layer));
    if (found) this.entries = [found, ...this.entries.filter((entry) => entry !== found)];
    return found;
  }

  private enqueue(layer: Layer, signal: AbortSignal): Promise<Entry> {
    const entry = this.queue.then(async () => {
      signal.throwIfAborted();
      const found = this.find(layer);
      if (found) return found;
      const built = await this.hooks.inTurn(signal, () => this.build(layer, signal));
      this.entries.unshift(built);
      await this.discard(this.entries.splice(maxKept));
      return built;
    });
    this.queue = entry.catch(() => {});
    return entry;
  }

  private async build(layer: Layer, signal: AbortSignal): Promise<Entry> {
    const reads: Reads[] = [];
    const startedAt = Date.now();
    const inputs = () => new Inputs(this.recipe.root, reads, layer, startedAt);
    try {
      const snapshot = await this.takeSnapshot(layer, signal, reads);
      return { snapshot, inputs: inputs() };
    } catch (error) {
      // Without its inputs, nothing would tell when the cause is mended.
      if (!(error instanceof GhostError) || error.code !== 'setup-failed') throw error;
      return { error, inputs: inputs(), expiresAt: performance.now() + failureKeptMs };
    }
  }

  /** Adds to `reads` what the services and `setup` read. */
  private async takeSnapshot(layer: Layer, signal: AbortSignal, reads: Reads[]): Promise<Snapshot> {
    const { recipe } = this;
    const { servers } = recipe.plan;
    const commands = servers.filter(({ known }) => !known);
    const from = servers.length > 0 ? await this.initialise(signal) : undefined;
    const empty: Snapshot = { layer, madeHash: '', template: from, repeatsSetup: false };
    if (!recipe.setup && commands.length === 0) return empty;

    const saveTo = from && createTemporary(recipe.root);
    let instance: Instance | undefined;
    let isSaved = false;
    try {
      if (from) {
        const observes = commands.length > 0;
        instance = await Instance.start(recipe, { from, saveTo, layer, signal, observes });
        reads.push(instance.reads);
      }
      if (!recipe.setup) return empty;

      this.hooks.onProgress('Running the setup command');
      const result = await runSetup(recipe, instance, { layer, signal });
      reads.push(result.reads);
      const used = (await instance?.usedPorts()) ?? [];
      if ('error' in result) throw result.error;
      const withFiles = { ...empty, made: result.made, madeHash: hashMade(result.made) };
      if (commands.some(({ port }) => used.includes(port))) return { ...withFiles, repeatsSetup: true };
      await instance?.save(signal);
      isSaved = true;
      return { ...withFiles, template: saveTo };
    } finally {
      await instance?.close();
      if (saveTo && !isSaved) await removeTemporary(saveTo);
    }
  }

  private async initialise(signal: AbortSignal): Promise<string> {
    if (this.emptyTemplate) return this.emptyTemplate;
    this.hooks.onProgress(`Starting ${this.recipe.plan.servers.map(({ title }) => title).join(', ')}`);
    const folder = createTemporary(this.recipe.root);
    try {
      await Instance.initialise(this.recipe, folder, signal);
    } catch (error) {
      await removeTemporary(folder);
      throw error;
    }
    this.emptyTemplate = folder;
    return folder;
  }

  private async discard(entries: Entry[]): Promise<void> {
    for (const entry of entries) {
      const template = 'snapshot' in entry ? entry.snapshot.template : undefined;
      if (template && template !== this.emptyTemplate) await removeTemporary(template);
    }
  }
}

function hashMade({ files, executables, emptyFolders }: Made): string {
  const contents = [...files].map(([path, content]) => `${path} ${hashContent(content)}`);
  return shortHash(JSON.stringify([contents.sort(), executables, emptyFolders]));
}

/** Tells whether the files that `setup` read are still as it found them. */
class Inputs {
  private readonly hashes = new Map<string, { stamp: string; hash: string }>();
  private readonly reads: Reads;
  private readonly fingerprint: string | undefined;

  /** `startedAt` is when the reading began, by `Date.now()`. */
  constructor(
    private readonly root: string,
    reads: Reads[],
    layer: Layer,
    startedAt: number,
  ) {
    // The lists come from the sandbox.
    const isInProject = (path: string) => isWithin(join(root, path), root);
    this.reads = {
      files: reads.flatMap(({ files }) => files).filter(isInProject),
      folders: reads.flatMap(({ folders }) => folders).filter(isInProject),
    };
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
    const onDisk = readFolder(join(this.root, folder))
      .filter((entry) => !isNoise(entry.name, entry.isDirectory()) && entry.name !== '__pycache__')
      .map(({ name }) => name);
    const added = [...layer.keys()].filter((path) => dirname(path) === folder).map((path) => basename(path));
    const names = [...new Set([...onDisk, ...added])].filter(
      (name) => layer.get(join(folder, name)) !== absent,
    );
    return names.sort().join('/');
  }
}

function hashContent(content: string | Buffer): string {
  return shortHash(Buffer.from(content).toString('latin1'));
}
