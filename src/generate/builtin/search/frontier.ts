import type { Compared } from '../../../contracts/worker.js';
import type { InstrumentedSource } from '../../../gate/instrumented-source.js';
import type { Trial, Trials } from './trials.js';

/** A comparison, with the trial that came closest to a tie in it. */
export interface Approach {
  trial: Trial;
  compared: Compared;
  /** The sides that sound trials have seen. */
  sides: number;
}

/** How far the trials have got through the code of the `focus` symbols. */
export class Frontier {
  private readonly branches: Set<number>;
  private readonly comparisons: Set<number>;
  private readonly reachers = new Map<number, Trial>();
  private readonly approaches = new Map<number, Approach>();
  private readonly ways = new Map<string, Trial>();
  private readonly symbolOf: (branch: number) => string | undefined;
  private read = 0;

  constructor(
    { instrumented }: InstrumentedSource,
    focus: Set<string>,
    private readonly trials: Trials,
  ) {
    const idsOf = (all: { id: number; symbol: string }[]) =>
      new Set(all.flatMap(({ id, symbol }) => (focus.has(symbol) ? [id] : [])));
    this.branches = idsOf(instrumented.branches);
    this.symbolOf = (branch) => instrumented.branches[branch]?.symbol;
    this.comparisons = idsOf(instrumented.comparisons);
  }

  /** Grows with every branch that is reached, and again when a sound trial reaches it. */
  progress(): number {
    return [...this.update().reachers.values()].reduce((sum, { sound }) => sum + 1 + Number(sound), 0);
  }

  /** How many branches no sound trial has taken, in the symbols that were entered. */
  open(): number {
    const { reachers } = this.update();
    const entered = new Set([...reachers.keys()].map((id) => this.symbolOf(id)));
    return [...this.branches].filter((id) => entered.has(this.symbolOf(id)) && !reachers.get(id)?.sound)
      .length;
  }

  /** The best trial for each branch, even one that crashed, in the order of discovery. */
  pioneers(): Trial[] {
    return [...new Set(this.update().reachers.values())];
  }

  /** The cheapest sound trial for each way through the code, in the order of discovery. */
  leads(): Trial[] {
    return [...this.update().ways.values()];
  }

  approachesOf(): Approach[] {
    return [...this.update().approaches.values()];
  }

  approachOf(comparison: number): Approach | undefined {
    return this.update().approaches.get(comparison);
  }

  /** After the costs have changed. */
  reset(): void {
    for (const table of [this.reachers, this.approaches, this.ways]) table.clear();
    this.read = 0;
  }

  private update(): this {
    for (const trial of this.trials.all.slice(this.read)) if (!trial.input.stray) this.note(trial);
    this.read = this.trials.all.length;
    return this;
  }

  private note(trial: Trial): void {
    if (trial.sound && isBetter(trial, this.ways.get(trial.way))) this.ways.set(trial.way, trial);
    for (const id of trial.result.branches)
      if (this.branches.has(id) && isBetter(trial, this.reachers.get(id))) this.reachers.set(id, trial);
    for (const compared of trial.result.compared ?? []) {
      if (!this.comparisons.has(compared.id)) continue;
      const known = this.approaches.get(compared.id);
      const sides = (known?.sides ?? 0) | (trial.sound ? compared.sides : 0);
      const gain = known ? distanceOf(known.compared) - distanceOf(compared) : 1;
      const isCloser =
        !known ||
        (known.trial.unusual === trial.unusual
          ? gain > 0 || (gain === 0 && isBetter(trial, known.trial))
          : known.trial.unusual);
      this.approaches.set(compared.id, isCloser ? { trial, compared, sides } : { ...known, sides });
    }
  }
}

function isBetter(trial: Trial, known: Trial | undefined): boolean {
  return !known || (trial.sound === known.sound ? trial.cost < known.cost : trial.sound);
}

/** The branch distance: for texts, the letters that differ, and the difference in length. */
export function distanceOf({ left, right }: Compared): number {
  if (typeof left === 'number' && typeof right === 'number') return Math.abs(left - right);
  const [one, other] = [String(left), String(right)];
  let differing = 0;
  for (let at = 0; at < Math.max(one.length, other.length); at++) differing += Number(one[at] !== other[at]);
  return differing;
}
