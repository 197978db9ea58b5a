// Keeps instances started ahead of the runs that will need them.
import type { Instance } from './instance.js';
import type { Snapshot, Snapshots } from './snapshots.js';

interface Spare {
  snapshot: Snapshot;
  /** Nothing if it did not come up. The run that needs one finds out why. */
  instance: Promise<Instance | undefined>;
}

export interface InstanceLease {
  instance: Instance;
  /** Throws if a server died meanwhile. */
  release(): Promise<void>;
}

/** The judge runs two side by side, and a run hands back one that it did not touch. */
const maxSpares = 3;

export class InstancePool {
  private spares: Spare[] = [];
  private readonly leaving = new Set<Promise<void>>();
  private isRetired = false;

  /** On a shared loopback only one instance can have the ports, and so there are no spares. */
  constructor(
    private readonly snapshots: Snapshots,
    private readonly keepsSpares: boolean,
  ) {}

  async lease(snapshot: Snapshot): Promise<InstanceLease> {
    const instance = (await this.takeSpare(snapshot)) ?? (await this.snapshots.start(snapshot));
    this.startSpare(snapshot);
    const release = async () => {
      let isUntouched = false;
      try {
        isUntouched = (await instance.usedPorts()).length === 0;
      } finally {
        if (this.keepsSpares && isUntouched) this.keep({ snapshot, instance: Promise.resolve(instance) });
        else if (this.keepsSpares) this.dismiss(Promise.resolve(instance));
        else await instance.close();
      }
    };
    return { instance, release };
  }

  /** Does nothing if there is one. */
  startSpare(snapshot: Snapshot): void {
    if (!this.keepsSpares || this.isRetired || this.spares.some((spare) => spare.snapshot === snapshot))
      return;
    this.keep({ snapshot, instance: this.snapshots.start(snapshot).catch(() => undefined) });
  }

  dropSpares(): void {
    for (const { instance } of this.spares.splice(0)) this.dismiss(instance);
  }

  /** It keeps no more spares. */
  retire(): void {
    this.isRetired = true;
    this.dropSpares();
  }

  /** An instance that is leased ends with its run. */
  async close(): Promise<void> {
    this.retire();
    await Promise.all(this.leaving);
  }

  private async takeSpare(snapshot: Snapshot): Promise<Instance | undefined> {
    const spare = this.spares.findLast((one) => one.snapshot === snapshot);
    this.spares = this.spares.filter((one) => one !== spare);
    const instance = await spare?.instance;
    if (!instance?.exit) return instance;
    await instance.close();
    return undefined;
  }

  private keep(spare: Spare): void {
    this.spares.push(spare);
    const excess = this.isRetired ? this.spares.length : this.spares.length - maxSpares;
    for (const { instance } of this.spares.splice(0, Math.max(excess, 0))) this.dismiss(instance);
  }

  private dismiss(instance: Spare['instance']): void {
    const left = instance.then((one) => one?.close()).finally(() => this.leaving.delete(left));
    this.leaving.add(left);
  }
}
