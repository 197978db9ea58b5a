// What generators and oracles give: candidates for tests, and suspicions of bugs.
import type { Call, Case } from './cases.js';
import type { CodeSymbol } from './code-model.js';
import type { Basis } from './finding.js';
import type { TestCode } from './test-syntax.js';
import type { CallOutcome } from './worker.js';

/** What a test proves, in the ids of one `Instrumented` file. */
export interface Strength {
  branches: number[];
  kills: number[];
}

/** A test that a generator proposes. The gate decides whether it is kept. */
export interface Candidate {
  symbol: CodeSymbol;
  basis: Basis;
  test: TestCode;
  /** When the test is one call and one expectation. */
  case?: Case;
  /** For `stated`: the words that state it. */
  quote?: string;
  /** When the generator has already measured it. */
  strength?: Strength;
  healed?: boolean;
  /** It was kept or held before, under this name or another, and need not prove its worth again. */
  inherited?: boolean;
  /** Its expectation was taken with `ghost accept`. */
  accepted?: boolean;
  /** It shows an answer of a route that no other test does, which may come before the handler runs. */
  showsNewStatus?: boolean;
  /** It goes through an application that other tests may share, and only reads or may also change it. */
  shares?: 'reads' | 'changes';
  /** It works on a test database, and expects no random id or key but by the row that holds it. */
  storesRows?: boolean;
  /** What it proves beyond the tests before it, once it is chosen. */
  adds?: { branches: number; mutants: number };
}

export type MeasuredCandidate = Candidate & { strength: Strength };

/** A sign of a bug that needs no expected value. */
export interface Suspicion {
  kind: 'crash' | 'hang' | 'type' | 'round-trip';
  /** The evidence leaves no other reading. */
  firm: boolean;
  call: Call;
  outcome: CallOutcome;
  /** What should hold and does not. Without it, the call should only finish. */
  check?: Case;
  /** Why the outcome is wrong, as the end of a sentence that reports it. */
  objection: string;
}

/** A test that passed the gate, and waits for the user's review. */
export interface ProposedTest extends Pick<Candidate, 'test' | 'basis' | 'adds' | 'shares'> {
  id: string;
  symbol: string;
}
