// What the project's code can reach beyond its box: private services, what `setup` made, and allowed ports of the host.

import type { Project } from '../contracts/project.js';
import type { Sandbox, ServiceAccess, ServiceProvider, ServiceRequest } from '../contracts/sandbox.js';
import { GhostError } from '../project/error.js';
import { readGrants } from '../project/grants.js';
import { shortHash } from '../project/hash.js';
import { hasOwnLoopback } from '../sandbox/back-end.js';
import { connectsOutside } from '../sandbox/process/tree.js';
import { visibleVariables } from '../sandbox/view/env-files.js';
import { RunAccess } from './access.js';
import { lowestPort, namesDatabase, planServices } from './plan.js';
import { InstancePool } from './pool.js';
import { type Snapshot, Snapshots } from './snapshots.js';
import type { Tools } from './tools.js';
import { inTurn } from './turns.js';

interface ServicesOptions {
  project: Project;
  sandbox: Sandbox;
  findTools(): Promise<Tools>;
  /** It may be told the same many times. */
  onNotice(message: string): void;
  onProgress(message: string): void;
}

/** For one state of the settings. */
interface Configured {
  key: string;
  snapshots: Snapshots;
  pool: InstancePool;
}

/** How long runs that began under earlier settings can still start their services. */
const retiredKeptMs = 60_000;

export class Services implements ServiceProvider {
  /** Set by a daemon, where a newer save cancels runs, and only `close` means that the user wants an end. */
  letsRunsFinish = false;
  private tools?: Promise<Tools>;
  private configured?: Configured;
  private readonly retired = new Set<Configured>();
  private readonly closing = new AbortController();

  constructor(private readonly options: ServicesOptions) {}

  async run<Result>(
    request: ServiceRequest,
    work: (access: ServiceAccess | undefined, signal: AbortSignal | undefined) => Promise<Result>,
  ): Promise<Result> {
    const access = await this.prepare(request);
    return this.inTurn(access?.sharedPorts ?? [], request.signal, async () => {
      const held = this.delayCancel(access, request.signal);
      const result = await work(access, held?.signal ?? request.signal).finally(held?.release);
      request.signal?.throwIfAborted();
      if (access?.problem) throw access.problem;
      return result;
    });
  }

  async prepare(request: ServiceRequest): Promise<RunAccess | undefined> {
    const { asWritten, isWorker, layer, signal } = request;
    const { sandbox, onNotice } = this.options;
    const configured = await this.configure();
    const plan = configured?.snapshots.recipe.plan;
    const ownPorts = plan?.servers.map(({ port }) => port) ?? [];
    const hostPorts = asWritten && !isWorker ? this.allowedPorts(ownPorts) : [];
    if (!configured && hostPorts.length === 0) return undefined;
    let snapshot: Snapshot | undefined;
    try {
      snapshot = await configured?.snapshots.get((asWritten && layer) || new Map(), signal);
    } catch (error) {
      // The settings changed while `setup` ran.
      if (configured !== this.configured && !signal?.aborted) return this.prepare(request);
      throw error;
    }
    const pool = !isWorker && ownPorts.length > 0 ? configured?.pool : undefined;
    return new RunAccess({ sandbox, plan, snapshot, pool, hostPorts, onNotice });
  }

  /** Gets ready for a run. Never rejects: whatever is wrong is reported by the run that needs it. */
  async warmUp(): Promise<void> {
    try {
      const configured = await this.configure();
      const snapshot = await configured?.snapshots.get(new Map());
      if (snapshot?.template) configured?.pool.startSpare(snapshot);
    } catch {
      // As above.
    }
  }

  /** Ends the servers that only wait. Their data is kept. */
  coolDown(): void {
    this.configured?.pool.dropSpares();
  }

  /** After a change of settings or dependencies, which `setup` may depend on unseen. */
  refresh(): void {
    this.tools = undefined;
    this.retire();
  }

  async close(): Promise<void> {
    this.closing.abort();
    this.retire();
    await Promise.all([...this.retired].map((configured) => this.end(configured)));
  }

  private async configure(): Promise<Configured | undefined> {
    const { project, sandbox, onProgress } = this.options;
    const { root, config, variables } = project;
    if (config.services.length === 0 && !config.tests.setup) return this.retire();
    this.tools ??= this.options.findTools();
    const tools = await this.tools;
    this.closing.signal.throwIfAborted();

    const folders = [...tools.toolchains.map(({ packageDir }) => packageDir), ''];
    const views = [...new Set(folders)].map((folder) => visibleVariables(root, folder, variables.user));
    const seen = Object.assign({}, ...views.reverse());
    const plan = planServices(config.services, seen, variables.user);
    if (plan.servers.length === 0) this.refuseUnconfinedSetup(seen);
    const { setup, timeout_seconds } = config.tests;
    const key = shortHash(JSON.stringify([plan, seen, setup, timeout_seconds]));
    if (this.configured?.key === key) return this.configured;

    this.retire();
    const sharedPorts = hasOwnLoopback(sandbox) ? [] : plan.servers.map(({ port }) => port);
    const snapshots = new Snapshots(
      { root, sandbox, plan, tools, setup, timeoutMs: timeout_seconds * 1000 },
      { inTurn: (signal, work) => this.inTurn(sharedPorts, signal, work), onProgress },
    );
    this.configured = { key, snapshots, pool: new InstancePool(snapshots, hasOwnLoopback(sandbox)) };
    return this.configured;
  }

  private refuseUnconfinedSetup(seen: Record<string, string>): void {
    if (this.options.sandbox.name !== 'none') return;
    if (!namesDatabase(seen) && this.allowedPorts([]).length === 0) return;
    throw new GhostError(
      'setup-failed',
      "Without the sandbox, the setup command could change this project's real database, so Ghost does not run it.\n" +
        'Give it a private one with [[services]] in ghost.toml, or remove `setup` under [tests] and run it yourself.',
    );
  }

  /** A service of the same port comes first. */
  private allowedPorts(ownPorts: number[]): number[] {
    const { project, sandbox, onNotice } = this.options;
    const ports = readGrants(project.root, project.variables.user).ports.filter(
      (port) => !ownPorts.includes(port),
    );
    const tooLow = hasOwnLoopback(sandbox) ? ports.filter((port) => port < lowestPort) : [];
    for (const port of tooLow) {
      onNotice(
        `Port ${port} is allowed, but the sandbox cannot open a port below ${lowestPort}.\nPublish that service on a higher one, and allow that.`,
      );
    }
    return ports.filter((port) => !tooLow.includes(port));
  }

  /** Without the sandbox, nothing says what two runs of one project share. */
  private inTurn<Result>(ports: number[], signal: AbortSignal | undefined, work: () => Promise<Result>) {
    const { project, sandbox, onNotice } = this.options;
    const names = ports.map((port) => `port-${port}`);
    if (sandbox.name === 'none') names.push(`project-${shortHash(project.root)}`);
    const onLongWait = () =>
      onNotice(
        'Another Ghost is running tests that may use the same database. These wait until those have ended.',
      );
    return inTurn(names, { signal, onLongWait }, work);
  }

  /**
   * A run that is killed leaves its rows in the host's database, and every later run would fail on them. Gives a
   * signal that follows `cancel` later, and the function to call once the run has ended.
   */
  private delayCancel(access: RunAccess | undefined, cancel: AbortSignal | undefined) {
    const { project, sandbox } = this.options;
    const mayUseHost = sandbox.name === 'none' || (access?.hostPorts.length ?? 0) > 0;
    if (!cancel || !this.letsRunsFinish || !mayUseHost) return undefined;
    const limitMs = 4 * project.config.tests.timeout_seconds * 1000;
    const closing = this.closing.signal;
    const held = new AbortController();
    const pass = () => held.abort(cancel.reason);
    let timer: NodeJS.Timeout | undefined;
    const onCancel = async () => {
      timer = setTimeout(pass, limitMs);
      if (!(await this.usesHost(access))) pass();
    };
    cancel.addEventListener('abort', onCancel);
    closing.addEventListener('abort', pass);
    if (cancel.aborted || closing.aborted) pass();
    const release = () => {
      clearTimeout(timer);
      cancel.removeEventListener('abort', onCancel);
      closing.removeEventListener('abort', pass);
    };
    return { signal: held.signal, release };
  }

  private async usesHost(access: RunAccess | undefined): Promise<boolean> {
    const { sandbox } = this.options;
    if (hasOwnLoopback(sandbox)) return access?.hasReachedHost ?? false;
    // Here Ghost does not carry the connections.
    return (access?.hostPorts.length ?? 0) > 0 || (await connectsOutside(process.pid));
  }

  private retire(): undefined {
    const old = this.configured;
    this.configured = undefined;
    if (!old) return;
    old.pool.retire();
    this.retired.add(old);
    setTimeout(() => this.end(old), retiredKeptMs).unref();
  }

  private async end(configured: Configured): Promise<void> {
    await Promise.all([configured.snapshots.close(), configured.pool.close()]);
    this.retired.delete(configured);
  }
}
