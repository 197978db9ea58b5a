import type { Finding } from '../state/finding.js';

export type FindingEvent = {
  type: 'finding';
  /** True when it was opened just now, false when it is only listed or shown again. */
  fresh: boolean;
} & Omit<Finding, 'witnesses'>;

/** All that the pipeline says. With `--json` each is one line, so fields are added and never removed. */
export type GhostEvent =
  | { type: 'ready'; files: number; symbols: number }
  /** `spared`: how many test files load it, and did not run because they cannot reach the edit. */
  | { type: 'checked'; file: string; passed: number; failed: number; spared: number; ms: number }
  | {
      type: 'tests';
      file: string;
      testFile: string;
      kept: number;
      healed: number;
      dropped: number;
      removed: number;
      ms: number;
    }
  | FindingEvent
  | {
      type: 'resolved';
      id: string;
      file: string;
      symbol: string;
      how: 'fixed' | 'accepted' | 'dismissed' | 'replaced';
    }
  /** `quiet`: routine, such as a half-typed file; a terminal shows it only when verbose. */
  | { type: 'skipped'; file: string; reason: string; quiet: boolean }
  | { type: 'idle' }
  | { type: 'error'; code: string; message: string }
  /** Said once, and no failure: a warning about the configuration, a language left out. */
  | { type: 'notice'; message: string }
  /** What is going on now; the next event of any other type ends it. */
  | { type: 'progress'; message: string; done?: number; total?: number }
  /** For the log and `--verbose`; not part of `--json`. */
  | { type: 'debug'; message: string };

export type Emit = (event: GhostEvent) => void;
