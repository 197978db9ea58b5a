import type { Case } from '../languages/contract/cases.js';
import type { TestCode } from '../languages/contract/test-syntax.js';

export type Basis = 'stated' | 'inferred' | 'observed';
export type Verdict = 'test-mistake' | 'bug' | 'changed' | 'unsure' | 'flaky' | 'environment';

/** One failing test behind a finding. */
export interface Witness {
  /** The same for the same test, wherever it stands. */
  key: string;
  testFile: string;
  name: string;
  /** Missing for a person's test. */
  basis?: Basis;
  /** A new test that waits here, and is not in the suite. */
  held?: { test: TestCode; case?: Case; quote?: string };
}

/** One cause, however many tests it fails. */
export interface Finding {
  id: string;
  verdict: Verdict;
  file: string;
  /** Empty when the cause is in no one symbol. */
  symbol: string;
  line: number;
  /** One line that can be acted on. */
  summary: string;
  /** A second line, such as `It returned 180 before this save.` */
  detail?: string;
  /** For `changed`: the input, and what it gave. */
  change?: { input: string; before: string; now: string };
  /** What the judge saw, a sentence each. */
  evidence: string[];
  /** Test code that shows the problem. */
  reproduction?: string;
  witnesses: Witness[];
  /** ISO 8601. */
  openedAt: string;
}
