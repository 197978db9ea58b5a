// What the pipeline says to the terminal, the log, editors and `--json`.
import type { Finding } from './finding.js';
import type { ProposedTest } from './generator.js';

export type FindingEvent = {
  type: 'finding';
  /** True when it was opened just now, false when it is only listed or shown again. */
  fresh: boolean;
} & Omit<Finding, 'failingTests'>;

/** The end of `generate --all`. Coverage is that of the files that were asked about. */
export interface SummaryEvent {
  type: 'summary';
  /** How many were worked on, and how many with work to do were left for another run. */
  files: number;
  left: number;
  stopped?: 'target' | 'limit' | 'budget';
  kept: number;
  held: number;
  /** Symbols that are left with no test. */
  skipped: number;
  before: Totals;
  /** With the held tests too, by their own files' branches. */
  after: Totals;
  tokens: number;
  findings: number;
  bugs: number;
  /** Where a shard's results are. */
  results?: string;
  ms: number;
}

/** What `--dry-run` expects. Calls and tokens are those of a model, whether or not one is set. */
export interface EstimateEvent {
  type: 'estimate';
  provider: string;
  coverage: Totals;
  /** In the order of the work. */
  plan: { file: string; symbols: number; calls: number; tokens: number }[];
  calls: number;
  tokens: number;
  /** If every test needed every vote and heal that is allowed. */
  mostTokens: number;
  /** What is left of today's budget, if there is one. */
  budget?: number;
}

/** Tests that wait for `ghost accept`. */
export interface ReviewEvent {
  type: 'review';
  file: string;
  tests: ({ name: string } & Pick<ProposedTest, 'id' | 'symbol' | 'basis' | 'adds'>)[];
  /** As `git apply` takes it. */
  diff: string;
}

/** A changed symbol that nothing ran or compared. It is no pass, and no fault of the code. */
export interface UncheckedSymbol {
  file: string;
  /** Empty for a whole file, whose symbols Ghost could not read. */
  symbol: string;
  line: number;
  /** Whole sentences: the cause, and on a second line the remedy. */
  reason: string;
}

/** All that the pipeline says. With `--json` each is one line, so fields are added and never removed. */
export type GhostEvent =
  | { type: 'ready'; files: number; symbols: number }
  /** `spared`: how many test files load it, and did not run because they cannot reach the edit. */
  | {
      type: 'checked';
      file: string;
      passed: number;
      failed: number;
      spared: number;
      /** Ghost's own tests that fail for a dismissed finding. They are not among `failed`. */
      dismissed?: number;
      /** No test imports it, so these are its package's, which may never have loaded it. */
      unimported?: boolean;
      /** Some of its tests did not run. */
      partial?: boolean;
      /** How many of its changed symbols are unchecked, as far as that is known by now. */
      unchecked?: number;
      /** The same for its open bugs and changes, which no failing test may show. */
      findings?: number;
      ms: number;
    }
  /** From `check --list`. With `whole`, all of the file's tests would run, and `tests` has those that are known by name. */
  | { type: 'selected'; file: string; whole: boolean; tests: string[] }
  /** The end of `ghost check`. Each test counts once, and a file that did not load as one that failed. */
  | { type: 'ran'; passed: number; failed: number; skipped: number; dismissed?: number }
  | {
      type: 'tests';
      file: string;
      testFile: string;
      kept: number;
      healed: number;
      dropped: number;
      removed: number;
      /** Under `--review`, in place of `kept`. */
      held?: number;
      /** Symbols that are left with no test. Each has a `skipped` event. */
      skipped?: number;
      ms: number;
    }
  | SummaryEvent
  | EstimateEvent
  | ReviewEvent
  | FindingEvent
  | {
      type: 'resolved';
      id: string;
      file: string;
      symbol: string;
      how: 'fixed' | 'accepted' | 'dismissed' | 'replaced';
    }
  /** `quiet`: routine, such as a half-typed file; a terminal shows it only when verbose. With `symbol`, that got no test. */
  | { type: 'skipped'; file: string; symbol?: string; reason: string; quiet: boolean }
  | ({ type: 'unchecked' } & UncheckedSymbol)
  | { type: 'idle' }
  | { type: 'error'; code: string; message: string }
  /** Said once, and no failure: a warning about the configuration, a language left out. */
  | { type: 'notice'; message: string }
  /** What is going on now; the next event of any other type ends it. */
  | { type: 'progress'; message: string; done?: number; total?: number }
  /** For the log and `--verbose`; not part of `--json`. `dropped` is for a proposed test that is not kept. */
  | { type: 'debug'; message: string; dropped?: { symbol: string; reason: string } };

export type Emit = (event: GhostEvent) => void;

export type EventOf<Type extends GhostEvent['type']> = Extract<GhostEvent, { type: Type }>;

export interface Totals {
  covered: number;
  total: number;
  percent: number;
}
