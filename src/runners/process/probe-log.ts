// Reads what the probes in instrumented code logged.
import * as z from 'zod';
import { readKinds } from '../../contracts/reads.js';
import type { Probed, RunResult } from '../../contracts/results.js';
import type { Box } from '../../contracts/sandbox.js';
import { cleanText } from './failure.js';

const maxEffectLength = 200;

const read = z.object({
  kind: z.enum(readKinds),
  name: z.string().max(maxEffectLength),
  file: z.string(),
  target: z.string().optional(),
  value: z.string().optional(),
});

const attempt = z.object({
  kind: z.enum(['look', 'effect']),
  text: z.string(),
  places: z.array(z.object({ file: z.string(), name: z.string() })),
});

const entry = z.union([
  z.object({ label: z.string(), branch: z.int() }),
  z.object({ label: z.string(), effect: z.string() }),
  z.object({ label: z.string(), attempt }),
  z.object({ label: z.string(), read }),
  z.object({ zoneIsFixed: z.literal(true) }),
]);

export function toProbed(lines: unknown[], box: Box): Probed {
  const probed = nothingProbed();
  const { hits, effects, attempts, reads } = probed;
  for (const line of lines) {
    const { data } = entry.safeParse(line);
    if (!data) continue;
    if ('branch' in data) hits.set(data.label, (hits.get(data.label) ?? new Set<number>()).add(data.branch));
    else if ('effect' in data)
      effects.set(data.label, effects.get(data.label) ?? effectText(data.effect, box));
    else if ('attempt' in data)
      append(attempts, data.label, { ...data.attempt, text: effectText(data.attempt.text, box) });
    else if ('read' in data) append(reads, data.label, data.read);
    else probed.zoneIsFixed = true;
  }
  return probed;
}

function append<Item>(byLabel: Map<string, Item[]>, label: string, item: Item): void {
  byLabel.set(label, [...(byLabel.get(label) ?? []), item]);
}

/** The branches that instrumented code took in a run, under any label. */
export function listTakenBranches(run: RunResult): number[] {
  return run.status === 'ran' ? [...run.hits.values()].flatMap((ids) => [...ids]) : [];
}

export function nothingProbed(): Probed {
  return { hits: new Map(), effects: new Map(), attempts: new Map(), reads: new Map(), zoneIsFixed: false };
}

export function effectText(reported: string, box: Box): string {
  return cleanText(reported, box).slice(0, maxEffectLength);
}
