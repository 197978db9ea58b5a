// Chooses which call to vary next: one that takes a rare way near the edit, or that holds the edit's words.
import type { Random } from '../inputs/random.js';
import { keySeed, type Seed } from './seed.js';
import { measureSeed } from './shrink-seed.js';
import { pickWeighted } from './vary-seed.js';

/** A branch of the edited code, in one of its versions. */
export interface Landmark {
  /** It is on an edited line, or close to one. */
  isNearEdit: boolean;
}

interface Lead {
  seed: Seed;
  weight: number;
}

const mostLeads = 400;
const nearEdit = 5;

export class Leads {
  private readonly all: Lead[] = [];
  private readonly byLandmark = new Map<Landmark, Lead[]>();
  private readonly visits = new Map<Landmark, number>();
  private readonly ways = new Set<string>();

  /** `rate` says how much a text has to do with the edit. */
  constructor(
    private readonly rate: (text: string) => number,
    private readonly random: Random,
  ) {}

  get size(): number {
    return this.all.length;
  }

  /** Keeps a call that a person wrote, and a varied one if none has gone its `way`. Says whether it was kept. */
  add(
    seed: Seed,
    run: { way: string; landmarks: Landmark[]; hasReturned: boolean },
    isVaried: boolean,
  ): boolean {
    for (const landmark of run.landmarks) this.visits.set(landmark, (this.visits.get(landmark) ?? 0) + 1);
    if (isVaried && (this.ways.has(run.way) || this.all.length >= mostLeads)) return false;
    this.ways.add(run.way);
    // A short call is quick, and a change to it is likely to matter. One that is refused mostly stays so.
    const promise = (1 + this.rate(keySeed(seed))) * (run.hasReturned ? 3 : 1);
    const lead = { seed, weight: promise / Math.sqrt(40 + measureSeed(seed)) };
    this.all.push(lead);
    for (const landmark of run.landmarks)
      this.byLandmark.set(landmark, [...(this.byLandmark.get(landmark) ?? []), lead]);
    return true;
  }

  pick(): Seed | undefined {
    const { random } = this;
    const rare = [...this.byLandmark].map(([landmark, leads]) => ({
      leads,
      weight: (landmark.isNearEdit ? nearEdit : 1) / Math.sqrt(this.visits.get(landmark) ?? 1),
    }));
    const leads = random.chance(3) ? undefined : pickWeighted(rare, random)?.leads;
    return pickWeighted(leads ?? this.all, random)?.seed;
  }
}
