// What one run may reach, and how its processes are connected to that.

import type { Loopback, Sandbox, ServiceAccess } from '../contracts/sandbox.js';
import { GhostError } from '../project/error.js';
import { shortHash } from '../project/hash.js';
import { hasOwnLoopback } from '../sandbox/back-end.js';
import { forwardPort } from './host-ports.js';
import type { ServicePlan } from './plan.js';
import type { InstancePool } from './pool.js';
import type { Snapshot } from './snapshots.js';

interface AccessOptions {
  sandbox: Sandbox;
  plan?: ServicePlan;
  snapshot?: Snapshot;
  /** Missing if the run gets no servers. */
  pool?: InstancePool;
  hostPorts: number[];
  onNotice(message: string): void;
}

type Disconnect = () => void | Promise<void>;

export class RunAccess implements ServiceAccess {
  readonly key: string;
  readonly hostPorts: number[];
  /** Those that it shares with other runs. */
  readonly sharedPorts: number[];
  /** Why the run's results are not to be believed. */
  problem?: GhostError;
  excuse?: GhostError;
  hasReachedHost = false;
  private readonly ports: number[];

  constructor(private readonly options: AccessOptions) {
    const { sandbox, plan, snapshot, pool, hostPorts } = options;
    const ownPorts = pool && plan ? plan.servers.map(({ port }) => port) : [];
    this.hostPorts = hostPorts;
    this.ports = [...ownPorts, ...hostPorts];
    this.sharedPorts = hasOwnLoopback(sandbox) ? hostPorts : this.ports;
    this.key = shortHash(JSON.stringify([this.ports, plan?.variables, plan?.hostNames, snapshot?.madeHash]));
  }

  sandbox(connect: Loopback['connect'] = (folder) => this.connect(folder)): Sandbox {
    const { sandbox, plan, snapshot } = this.options;
    const additions = {
      made: snapshot?.made,
      variables: plan?.variables,
      loopback: { ports: this.ports, names: plan?.hostNames ?? [], connect },
    };
    return { ...sandbox, open: (request) => sandbox.open({ ...request, ...additions }) };
  }

  /** See `Loopback.connect`. The function that it gives never rejects, and sets `problem` instead. */
  async connect(folder: string): Promise<() => Promise<void>> {
    const { pool, snapshot } = this.options;
    const steps: Disconnect[] = [];
    const disconnect = async () => {
      for (const step of steps.splice(0).reverse()) {
        try {
          await step();
        } catch (error) {
          this.note(error);
        }
      }
    };
    try {
      const lease = snapshot && (await pool?.lease(snapshot));
      if (lease) {
        // Released even if connecting throws.
        steps.push(lease.release);
        steps.push(lease.instance.connectPorts(folder));
      }
      for (const port of this.hostPorts) steps.push(await this.openHostPort(folder, port));
      return disconnect;
    } catch (error) {
      this.note(error);
      await disconnect();
      throw error;
    }
  }

  private async openHostPort(folder: string, port: number): Promise<Disconnect> {
    const { sandbox, onNotice } = this.options;
    onNotice(
      `The tests can reach port ${port} of this machine, and will write to whatever is there, such as your database.\n` +
        'They run one at a time. `ghost allow --revoke` ends this.',
    );
    if (!hasOwnLoopback(sandbox)) return () => {};
    return forwardPort(folder, port, {
      onReached: () => {
        this.hasReachedHost = true;
      },
      onRefused: () => {
        this.excuse = new GhostError(
          'service-failed',
          `The tests need port ${port} of this machine, which is allowed, but nothing listens there.\nStart that service, or let Ghost start a private one with [[services]] in ghost.toml.`,
        );
      },
    });
  }

  private note(error: unknown): void {
    if (error instanceof GhostError) this.problem ??= error;
  }
}
