// The data of the HTML report: gather/ fills it, and sections/ draw it.

import type { Totals } from '../../contracts/events.js';
import type { Basis, Finding, Verdict } from '../../contracts/finding.js';
import type { Trend } from '../../coverage/history.js';
import type { Atlas } from './atlas.js';

/** All that the page says. Secrets and ignored files are out of it already. */
export interface Page {
  name: string;
  /** ISO 8601. */
  madeAt: string;
  /** Gravest first. */
  findings: ShownFinding[];
  /** Of all open findings, those that the page has no room for too. */
  verdicts: Verdict[];
  /** A sentence for each group of changed symbols that were left out. */
  unchecked?: string[];
  coverage: Totals & { measure: string; notes: string[] };
  trend: Trend;
  atlas: Atlas;
  tokens: { days: { day: string; tokens: number }[]; dailyLimit?: number };
  shards?: { before: Totals; kept: number; tokens: number };
}

export interface ShownFinding extends Omit<Finding, 'quiet' | 'failingTests' | 'openedAt'> {
  id: string;
  tests: { testFile: string; name: string; basis?: Basis; held: boolean }[];
  source?: Excerpt;
}

/** A symbol's source, with what changed in it where that is known. */
export interface Excerpt {
  since: 'edited' | 'new' | 'removed' | 'unreadable' | 'unknown';
  rows: ExcerptRow[];
}

/** `before` and `now` are line numbers: a removed line has only the first, and an added one only the second. */
export type ExcerptRow = { before?: number; now?: number; text: string } | { folded: number };
