// Reads what the probes in instrumented code logged.
import * as z from 'zod';
import type { Probed } from '../../contracts/results.js';
import type { Box } from '../../contracts/sandbox.js';
import { cleanText } from './failure.js';

const maxEffectLength = 200;

const entry = z.union([
  z.object({ label: z.string(), branch: z.int() }),
  z.object({ label: z.string(), effect: z.string() }),
  z.object({ zoneIsFixed: z.literal(true) }),
]);

export function toProbed(lines: unknown[], box: Box): Probed {
  const probed = nothingProbed();
  const { hits, effects } = probed;
  for (const line of lines) {
    const { data } = entry.safeParse(line);
    if (!data) continue;
    if ('branch' in data) hits.set(data.label, (hits.get(data.label) ?? new Set<number>()).add(data.branch));
    else if ('effect' in data)
      effects.set(data.label, effects.get(data.label) ?? effectText(data.effect, box));
    else probed.zoneIsFixed = true;
  }
  return probed;
}

export function nothingProbed(): Probed {
  return { hits: new Map(), effects: new Map(), zoneIsFixed: false };
}

export function effectText(reported: string, box: Box): string {
  return cleanText(reported, box).slice(0, maxEffectLength);
}
