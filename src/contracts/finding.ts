import type { Call, Case } from './cases.js';
import type { SymbolId } from './code-model.js';
import type { TestCode } from './test-syntax.js';

export type Basis = 'stated' | 'inferred' | 'observed';
export type Verdict = 'test-mistake' | 'bug' | 'changed' | 'unsure' | 'flaky' | 'environment';

/** What the judge says of one failing test, and where it lays the cause. */
export interface Ruling {
  verdict: Verdict;
  file: string;
  /** Empty when the cause is in no one symbol. */
  symbol: string;
  line: number;
  /** One line that can be acted on. */
  summary: string;
  /** A second line, such as `It returned 180 before this change.` */
  detail?: string;
  /** For `changed`: the input, and what it gave. */
  change?: { input: string; before: string; now: string };
  /** Nothing shows that the test ever passed, so it may be work in progress, and does not notify. */
  quiet?: boolean;
  /** What the judge saw, a sentence each. */
  evidence: string[];
  /** Test code that shows the problem. */
  reproduction?: string;
}

/** One failing test behind a finding. */
export interface Witness extends Ruling {
  /** The same for the same test, wherever it stands. */
  key: string;
  /** Where the blamed symbol began, so that `line` can move with it. */
  symbolLine?: number;
  testFile: string;
  /** Empty when the whole file failed. */
  name: string;
  /** Missing for a person's test. */
  basis?: Basis;
  /** The symbol that a test of Ghost's is for, which need not be the cause. */
  tested?: string;
  /** For `unsure`: a second, blind reading of the docs came to the test's result and not the code's. */
  seconded?: boolean;
  /** Under `check --since`: it shows no bug, but only because the work under review keeps it from running. */
  introduced?: boolean;
  /** The cause was among the suspects when it was blamed, and so can be cleared. */
  wasSuspect?: boolean;
  /** Its failure laid the fault on the environment, which the code may do by mistake. */
  isClaim?: boolean;
  /** What differs from a version on which it has just passed. It is not stored. */
  suspects?: SymbolId[];
  /** A new test that waits here and is not in the suite, with the docs that it was written against. */
  held?: Held;
}

export interface Held {
  test: TestCode;
  file: string;
  symbol: string;
  docsHash: string;
  /** A search found that the last good version passes it, so that version stays the one to compare with. */
  regression?: true;
  /** It stands as long as `check` fails or, without one, as long as the call crashes or hangs. */
  suspicion?: { call: Call; check?: Case; signature: string };
}

/** One cause, however many tests it fails. It speaks with the words of its gravest witness. */
export interface Finding extends Ruling {
  id: string;
  witnesses: Witness[];
  /** ISO 8601. */
  openedAt: string;
}
