// How far the trials have got: the best one for each branch, each path and each comparison of the `focus` symbols.
import type { ComparisonTrace } from '../../contracts/worker.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import type { Trial, Trials } from '../inputs/trials.js';

/** A comparison, with the trial that came closest to a tie in it. */
export interface ClosestTrial {
  trial: Trial;
  compared: ComparisonTrace;
  /** The sides that sound trials have seen. */
  sides: number;
}

export class Frontier {
  private readonly branches: Set<number>;
  private readonly comparisons: Set<number>;
  private readonly byBranch = new Map<number, Trial>();
  private readonly byComparison = new Map<number, ClosestTrial>();
  private readonly byPath = new Map<string, Trial>();
  private readonly findSymbol: (branch: number) => string | undefined;
  private trialsRead = 0;

  constructor(
    { instrumented }: InstrumentedSource,
    focus: Set<string>,
    private readonly trials: Trials,
  ) {
    const focusedIds = (all: { id: number; symbol: string }[]) =>
      new Set(all.filter(({ symbol }) => focus.has(symbol)).map(({ id }) => id));
    this.branches = focusedIds(instrumented.branches);
    this.findSymbol = (branch) => instrumented.branches[branch]?.symbol;
    this.comparisons = focusedIds(instrumented.comparisons);
  }

  /** Grows with every branch that is reached, and again when a sound trial reaches it. */
  progress(): number {
    return [...this.update().byBranch.values()].reduce((sum, { sound }) => sum + 1 + Number(sound), 0);
  }

  /** How many branches no sound trial has taken, in the symbols that were entered. */
  countOpenBranches(): number {
    const { byBranch } = this.update();
    const entered = new Set([...byBranch.keys()].map((id) => this.findSymbol(id)));
    return [...this.branches].filter((id) => entered.has(this.findSymbol(id)) && !byBranch.get(id)?.sound)
      .length;
  }

  /** The best trial for each branch, even one that crashed, in the order of discovery. */
  bestPerBranch(): Trial[] {
    return [...new Set(this.update().byBranch.values())];
  }

  /** The cheapest sound trial for each way through the code, in the order of discovery. */
  bestPerPath(): Trial[] {
    return [...this.update().byPath.values()];
  }

  closestTrials(): ClosestTrial[] {
    return [...this.update().byComparison.values()];
  }

  closestTrial(comparison: number): ClosestTrial | undefined {
    return this.update().byComparison.get(comparison);
  }

  /** After the costs have changed. */
  reset(): void {
    for (const table of [this.byBranch, this.byComparison, this.byPath]) table.clear();
    this.trialsRead = 0;
  }

  private update(): this {
    for (const trial of this.trials.all.slice(this.trialsRead)) if (!trial.input.stray) this.record(trial);
    this.trialsRead = this.trials.all.length;
    return this;
  }

  private record(trial: Trial): void {
    if (trial.sound && isBetter(trial, this.byPath.get(trial.way))) this.byPath.set(trial.way, trial);
    for (const id of trial.result.branches)
      if (this.branches.has(id) && isBetter(trial, this.byBranch.get(id))) this.byBranch.set(id, trial);
    for (const compared of trial.result.compared ?? []) {
      if (!this.comparisons.has(compared.id)) continue;
      const known = this.byComparison.get(compared.id);
      const sides = (known?.sides ?? 0) | (trial.sound ? compared.sides : 0);
      const fresh = { trial, compared, sides };
      this.byComparison.set(compared.id, !known || isCloser(fresh, known) ? fresh : { ...known, sides });
    }
  }
}

function isCloser(fresh: ClosestTrial, known: ClosestTrial): boolean {
  if (fresh.trial.unusual !== known.trial.unusual) return known.trial.unusual;
  const gain = measureDistance(known.compared) - measureDistance(fresh.compared);
  return gain > 0 || (gain === 0 && isBetter(fresh.trial, known.trial));
}

function isBetter(trial: Trial, known: Trial | undefined): boolean {
  if (!known) return true;
  return trial.sound === known.sound ? trial.cost < known.cost : trial.sound;
}

/** The branch distance: for texts, the letters that differ, and the difference in length. */
export function measureDistance({ left, right }: ComparisonTrace): number {
  if (typeof left === 'number' && typeof right === 'number') return Math.abs(left - right);
  const one = String(left);
  const other = String(right);
  let differing = 0;
  for (let at = 0; at < Math.max(one.length, other.length); at++) differing += Number(one[at] !== other[at]);
  return differing;
}
