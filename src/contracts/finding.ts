// What the judge says of failing tests, and the findings that they make. All of it is stored in .ghost/.

import type { Call, Case } from './cases.js';
import type { SymbolId } from './code-model.js';
import type { Failure, TestResult } from './results.js';
import type { TestCode } from './test-syntax.js';

export type Basis = 'stated' | 'inferred' | 'observed';

export type Verdict = 'test-mistake' | 'bug' | 'changed' | 'unsure' | 'flaky' | 'environment';

/** One cause, however many tests it fails. It has the verdict, the place and the words of the gravest of them. */
export interface Finding extends Wording {
  id: string;
  verdict: Verdict;
  file: string;
  /** Empty when the cause is in no one symbol. */
  symbol: string;
  line: number;
  failingTests: FailingTest[];
  /** ISO 8601. */
  openedAt: string;
}

/** A failing test, with what each step of the judge made of it. */
export interface FailingTest extends TestIdentity {
  evidence: StoredEvidence;
  verdict: Verdict;
  blame: Blame;
  wording: Wording;
}

export interface TestIdentity {
  /** The same for the same test, wherever it stands. */
  key: string;
  kind: TestResult['kind'];
  testFile: string;
  /** A file that failed has none. */
  name: string;
  /** Missing for a person's test. */
  basis?: Basis;
  /** The symbol that a test of Ghost's is for, which need not be the cause. */
  tested?: string;
  held?: HeldTest;
  /** The test passes. It only delivered the call on which the live comparison saw two versions differ. */
  stillPasses?: true;
}

/** A new test that waits in a finding and is not in the suite, with the docs that it was written against. */
export interface HeldTest {
  test: TestCode;
  file: string;
  symbol: string;
  docsHash: string;
  /** A search found that the last good version passes it, so that version stays the one to compare with. */
  regression?: true;
  /** It stands as long as `check` fails or, without one, as long as the call crashes or hangs. */
  suspicion?: { call: Call; check?: Case; signature: string };
}

/** What is known of one failing test. The rules decide from this alone. */
export interface Evidence {
  author: Basis | 'person';
  /** Just generated: it has never been seen to pass. */
  fresh: boolean;
  failure: Failure;
  /** An error, not a failed check, that never passed through the project's source. */
  raisedInTest: boolean;
  /** The source hangs, or fails with an error that it does not raise on purpose. */
  crashes: boolean;
  rerunAgrees: boolean;
  before: ResultBefore;
  /** The symbol's signature or docs changed with its code. */
  redeclared: boolean;
  /** The symbol reads the clock, chance or the machine. */
  volatile: boolean;
  /** An oracle objects to the call. `sure`: there is no other reading. */
  sign?: 'sure' | 'likely';
  /** A model that saw neither the code nor the test came to the test's result, and not the code's. */
  seconded?: boolean;
  /** The pull request brought the test's file, or edited it. */
  isUnderReview?: boolean;
}

/** Without the failure's own text, which can be a page of output and hold what the wording leaves out. */
export interface StoredEvidence extends Omit<Evidence, 'failure'> {
  failure: Pick<Failure, 'kind' | 'type' | 'isClaim'>;
}

/** What the test did on the baseline. `unchanged`: that is this version of the code, and only the test is new. */
export type ResultBefore = 'passed' | 'failed' | 'unchanged' | 'unknown';

/** Where a finding points. */
export interface Blame {
  file: string;
  /** Empty when the cause is in no one symbol. */
  symbol: string;
  line: number;
  /** Where the symbol began, so that `line` can move with it. */
  symbolLine?: number;
  /** All that differs from a version on which the test has just passed. It is not stored. */
  suspects?: SymbolId[];
  /** It was among the suspects when it was blamed, and so is cleared once it is not. */
  wasSuspect?: boolean;
  /** A hash of the code behind the symbol, when the test last failed. Missing for a file that is no source. */
  code?: string;
}

export interface Wording {
  /** One line that can be acted on. */
  summary: string;
  /** A second line, such as `It returned 180 before this change.` */
  detail?: string;
  /** For `changed`: the input, and what it gave. */
  change?: { input: string; before: string; now: string };
  /** It may be work in progress, and does not notify. */
  quiet?: boolean;
  /** The evidence, a sentence each. */
  evidence: string[];
  /** Test code that shows the problem. */
  reproduction?: string;
}

/** Silences one test. Once that has `passedSince`, only the very failure that was dismissed stays silent. */
export interface Dismissal {
  failingTest: FailingTest;
  passedSince?: boolean;
  /** Set if the test showed a change of behaviour. Whatever else shows that change is silent too. */
  change?: DismissedChange;
  /** Set if it was accepted. That is `settled` once the file's last good version has moved on. */
  acceptance?: 'pending' | 'settled';
}

/** Hashes of the code behind the blamed symbol. */
export interface DismissedChange {
  code: string;
  /** In the last good version. */
  earlierCode?: string;
}

export function isSuspect({ file, symbol }: Blame, suspects: SymbolId[]): boolean {
  return suspects.some((suspect) => suspect.file === file && suspect.name === symbol);
}
