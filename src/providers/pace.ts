import { setTimeout as sleep } from 'node:timers/promises';

/** Spreads requests evenly. A cancelled wait takes no turn. */
export class Pace {
  private nextAt = 0;

  constructor(private readonly perMinute: number | undefined) {}

  async turn(signal?: AbortSignal): Promise<void> {
    while (performance.now() < this.nextAt) {
      await sleep(Math.min(this.nextAt - performance.now(), 60_000), undefined, { signal });
    }
    if (this.perMinute) this.hold(60_000 / this.perMinute);
  }

  /** Holds back every request, since a provider's limit is on all of them. */
  hold(ms: number): void {
    this.nextAt = Math.max(this.nextAt, performance.now() + ms);
  }
}
