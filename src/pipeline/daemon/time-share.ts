// Keeps work that nobody waits for from taking the machine all day.

/** Keeps a kind of work to a share of the time, after a first burst of it. All times are in milliseconds. */
export class TimeShare {
  /** When all the work so far will have been rested from. */
  private restedAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly share: number,
    private readonly burstMs: number,
  ) {}

  spend(from: number, to: number): void {
    this.restedAt = Math.max(this.restedAt, from) + (to - from) / this.share;
  }

  msToWait(now: number): number {
    return Math.max(0, this.restedAt - this.burstMs / this.share - now);
  }
}
