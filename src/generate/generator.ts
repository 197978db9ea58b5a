// What a generator is. To add one, give it a folder here and a line in generators.ts.
import type { CodeSymbol } from '../contracts/code-model.js';
import type { Emit, GhostEvent } from '../contracts/events.js';
import type { Candidate, MeasuredCandidate, Suspicion } from '../contracts/generator.js';
import type { Model } from '../contracts/model.js';
import type { Branch, Mutant } from '../contracts/probes.js';
import type { Extracted, TestCode } from '../contracts/test-syntax.js';
import type { InstrumentedSource } from '../gate/instrumented-source.js';
import type { PersonsTests } from '../gate/persons-tests.js';
import type { TestAccess } from './access.js';
import type { Corpus } from './corpus.js';

export interface Generator {
  /** It goes through all of a file's symbols, covered ones too, before the others start: its failures are surely bugs. */
  urgent?: boolean;
  /** It only proposes. The pipeline runs, judges and chooses the tests, and asks the oracles about the inputs. */
  propose(symbol: CodeSymbol, corpus: Corpus, draft: DraftProgress): AsyncIterable<Proposal>;
}

/** Called once for each source file, so a generator can share work between the file's symbols. */
export type CreateGenerator = (context: GeneratorContext) => Generator | Promise<Generator>;

export interface GeneratorContext {
  target: InstrumentedSource;
  /** Those that it will be asked about. */
  symbols: CodeSymbol[];
  access: TestAccess;
  personsTests: PersonsTests;
  /** The tests in Ghost's files that are for none of the symbols at hand. */
  otherTests: TestCode[];
  model?: Model;
  /** Resolves when a model may be called. */
  quiet?: () => Promise<void>;
  emit: Emit;
  emitOnce(event: GhostEvent & { message: string }): void;
}

export type Proposal =
  | { kind: 'tests'; candidates: Candidate[] }
  /** The project's runner has just seen them pass, so they need no trial. */
  | { kind: 'passing-tests'; candidates: MeasuredCandidate[] }
  /** Code that does not parse. A model may mend the first. */
  | { kind: 'broken-tests'; broken: Extracted['broken'] }
  /** It has run new inputs in the corpus, for the oracles to look at. */
  | { kind: 'inputs' }
  | { kind: 'suspicions'; suspicions: Suspicion[] }
  /** Why it has no test. The user hears the first reason, if no generator has one. */
  | { kind: 'nothing'; reason: string }
  /** It could not work now, so the symbol stays due. */
  | { kind: 'unavailable' };

/** How the symbol stands after the generators before this one. */
export interface DraftProgress {
  /** False while a finding doubts the code so much that what it does must not be recorded. */
  mayObserve(): Promise<boolean>;
  findGaps(): Promise<Gaps>;
}

/** What no test has reached or noticed so far. */
export interface Gaps {
  branches: Branch[];
  survivors: Mutant[];
  /** Why a model need not be asked, if so. */
  spared?: string;
}
