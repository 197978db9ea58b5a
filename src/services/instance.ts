// One running set of the project's services, in a box of its own. It serves one run, and is then thrown away.
import { chmodSync, linkSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Box, Exit, Layer, Sandbox } from '../contracts/sandbox.js';
import { errorMessage, GhostError } from '../project/error.js';
import { hasOwnLoopback } from '../sandbox/back-end.js';
import { createTemporary, removeTemporary } from '../sandbox/temporary.js';
import { refuseBusyPorts } from './host-ports.js';
import type { ServicePlan } from './plan.js';
import { lastLines, ServiceProgram } from './program.js';
import type { Reads } from './protocol.js';
import { buildCommand, listReadable, type Tools } from './tools.js';

/** What it takes to start services and to run `setup`. */
export interface ServiceRecipe {
  root: string;
  sandbox: Sandbox;
  plan: ServicePlan;
  tools: Tools;
  setup?: string;
  /** `[tests] timeout_seconds`, of which the limits for starting are multiples. */
  timeoutMs: number;
}

export interface InstanceOptions {
  /** The template to start from. */
  from?: string;
  /** The empty folder in which `save` leaves a template. */
  saveTo?: string;
  layer?: Layer;
  /** Finds out what the services' own commands read as they start. */
  observes?: boolean;
  /** Only for the start. */
  signal?: AbortSignal;
}

const stopLimitMs = 2000;
const answerLimitMs = 5000;

export class Instance {
  reads: Reads = { files: [], folders: [] };
  /** Set once it has ended, for whatever reason. */
  exit?: Exit;
  private readonly program: ServiceProgram;
  private isWaiting = false;
  private closing?: Promise<void>;

  /** Makes the servers' empty data folders, as a template. */
  static async initialise(recipe: ServiceRecipe, saveTo: string, signal?: AbortSignal): Promise<void> {
    const instance = await Instance.open(recipe, { saveTo });
    await instance.until(signal, () => instance.succeed()).finally(() => instance.close());
  }

  static async start(recipe: ServiceRecipe, options: InstanceOptions): Promise<Instance> {
    if (!hasOwnLoopback(recipe.sandbox)) await refuseBusyPorts(recipe.plan.servers, recipe.sandbox);
    const instance = await Instance.open(recipe, options);
    try {
      await instance.until(options.signal, () => instance.awaitReady());
      return instance;
    } catch (error) {
      await instance.close();
      throw error;
    }
  }

  private static async open(recipe: ServiceRecipe, options: InstanceOptions): Promise<Instance> {
    const { root, sandbox, plan, tools } = recipe;
    const box = await sandbox.open({
      root,
      layer: options.layer,
      readable: [...plan.readable, ...listReadable(tools), ...(options.from ? [options.from] : [])],
      cache: options.saveTo,
      variables: plan.variables,
      forServers: true,
    });
    return new Instance(recipe, box, options, folderForNobody(recipe));
  }

  private constructor(
    private readonly recipe: ServiceRecipe,
    private readonly box: Box,
    { from, observes = false }: InstanceOptions,
    private readonly data: string | undefined,
  ) {
    // A compiler's cache is of no use here, and the box's own holds the template.
    const command = buildCommand('supervise.mjs', { ...box, cache: box.scratch }, recipe.root, recipe.tools);
    const running = box.start(command, { timeMs: Number.MAX_SAFE_INTEGER, rests: () => this.isWaiting });
    void running.exit.then((exit) => {
      this.exit = exit;
    });
    this.program = new ServiceProgram(running, {
      servers: recipe.plan.servers,
      from,
      saveTo: box.cache,
      data,
      sockets: hasOwnLoopback(recipe.sandbox) ? box.scratch : undefined,
      observes,
      startLimitMs: 4 * recipe.timeoutMs,
    });
  }

  /** Leads a process's ports here. `folder` is that of `Loopback.connect`. */
  connectPorts(folder: string): () => void {
    this.isWaiting = false;
    const ports = hasOwnLoopback(this.recipe.sandbox) ? this.ports : [];
    const unplug = () => {
      this.isWaiting = true;
      for (const port of ports) rmSync(join(folder, String(port)), { force: true });
    };
    try {
      // A hard link follows no symbolic one, so a service cannot make this lead out of the sandbox.
      for (const port of ports) linkSync(join(this.box.scratch, String(port)), join(folder, String(port)));
    } catch (error) {
      unplug();
      throw new GhostError(
        'service-failed',
        `Could not connect the tests to their services: ${errorMessage(error)}`,
      );
    }
    return unplug;
  }

  /** The ports that anything has connected to. Throws if a server has died. */
  async usedPorts(): Promise<number[]> {
    const limit = setTimeout(this.program.running.stop, answerLimitMs);
    this.program.send('ask');
    const reply = await this.program.next();
    clearTimeout(limit);
    if (reply?.type !== 'used') throw await this.failure('A service stopped while it was in use.');
    // On a shared loopback the connections go straight to the servers, unseen.
    return hasOwnLoopback(this.recipe.sandbox) ? reply.ports : this.ports;
  }

  /** Stops the servers, and leaves their data in `saveTo`. */
  async save(signal?: AbortSignal): Promise<void> {
    this.program.send('save');
    await this.until(signal, () => this.succeed());
  }

  close(): Promise<void> {
    this.closing ??= this.end();
    return this.closing;
  }

  private get ports(): number[] {
    return this.recipe.plan.servers.map(({ port }) => port);
  }

  private async awaitReady(): Promise<void> {
    let reply = await this.program.next();
    if (reply?.type === 'reads') {
      this.reads = reply;
      reply = await this.program.next();
    }
    if (reply?.type !== 'ready') throw await this.failure('A service did not come up, so no test could run.');
    this.isWaiting = true;
  }

  private async succeed(): Promise<void> {
    const exit = await this.program.running.exit;
    if (exit.status !== 'exited' || exit.code !== 0)
      throw await this.failure("A service's data could not be prepared, so no test could run.");
  }

  private async until(signal: AbortSignal | undefined, step: () => Promise<void>): Promise<void> {
    const { stop } = this.program.running;
    signal?.throwIfAborted();
    signal?.addEventListener('abort', stop);
    try {
      await step();
    } finally {
      signal?.removeEventListener('abort', stop);
      signal?.throwIfAborted();
    }
  }

  private async failure(what: string): Promise<GhostError> {
    const said = lastLines(await this.program.running.exit, this.box);
    const remedy = 'Check [[services]] in ghost.toml. Services run in the sandbox, with no network.';
    return new GhostError('service-failed', [what, said, remedy].filter(Boolean).join('\n'));
  }

  private async end(): Promise<void> {
    const { running } = this.program;
    // Outside a namespace, a PostgreSQL that is killed leaves shared memory behind.
    if (!hasOwnLoopback(this.recipe.sandbox)) {
      const limit = setTimeout(running.stop, stopLimitMs);
      running.input.end();
      await running.exit;
      clearTimeout(limit);
    }
    await this.box.close();
    if (this.data) await removeTemporary(this.data);
  }
}

/** Where there is no namespace, root's servers really run as `nobody`, who cannot enter a box's folders. */
function folderForNobody({ root, sandbox }: ServiceRecipe): string | undefined {
  if (hasOwnLoopback(sandbox) || process.getuid?.() !== 0) return undefined;
  const folder = createTemporary(root);
  chmodSync(folder, 0o711);
  return folder;
}
