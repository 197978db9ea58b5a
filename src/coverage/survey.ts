// What the tests leave untried. Plain data that needs no project, so that it can travel between machines.
import * as z from 'zod';
import type { Totals } from '../contracts/events.js';

const count = z.int().min(0);

const missedSchema = z.object({
  /** Unique in its file: a branch's id, or a number made of a report's line and branch. */
  id: z.int(),
  line: count,
  /** In words or in code: `total > 50 is false`. */
  text: z.string(),
});

const symbolSchema = z.object({
  name: z.string(),
  line: count,
  /** Its branches; from a report, its lines and branches. */
  total: count,
  missed: z.array(missedSchema),
  callers: count,
});

export const fileSurveySchema = z.object({
  file: z.string(),
  hash: z.string(),
  /** `graph` is a guess: a symbol that a test can reach counts as covered. */
  source: z.enum(['run', 'report', 'graph']),
  churn: count,
  symbols: z.array(symbolSchema),
  pragmas: z.array(z.object({ line: count, symbol: z.string(), text: z.string() })),
});

export type Missed = z.infer<typeof missedSchema>;
export type SymbolSurvey = z.infer<typeof symbolSchema>;
export type FileSurvey = z.infer<typeof fileSurveySchema>;

export interface Survey {
  files: FileSurvey[];
  /** Where the figures come from, and what weakens them, a sentence each. */
  notes: string[];
  /** Changes with any source or test. */
  stamp: string;
}

export function sumCoverage(files: Pick<FileSurvey, 'symbols'>[]): Totals {
  let covered = 0;
  let total = 0;
  for (const symbol of files.flatMap(({ symbols }) => symbols)) {
    total += symbol.total;
    covered += symbol.total - symbol.missed.length;
  }
  // Rounded down, so that 100 means all.
  return { covered, total, percent: total === 0 ? 100 : Math.floor((10_000 * covered) / total) / 100 };
}

/** Two totals can be compared only if this is the same. */
export function describeMeasure(files: FileSurvey[]): string {
  return [...new Set(files.map(({ source }) => source))].sort().join('+') || 'graph';
}

/** The file after tests that take these branches. */
export function withCovered(file: FileSurvey, isTaken: (id: number) => boolean): FileSurvey {
  const symbols = file.symbols.map((symbol) => ({
    ...symbol,
    missed: symbol.missed.filter(({ id }) => !isTaken(id)),
  }));
  return { ...file, symbols };
}
