// What a language with a `LanguageShape` says about probes, to have its code instrumented by form-probes.ts.
import type { Conditions } from '../../../contracts/probes.js';
import type { Syntax } from '../../syntax.js';
import type { LanguageShape } from '../shape.js';
import type { Splicer, Wrapper } from './prober.js';

/** How probes are written in one file. `tag` sets its names apart from those of other files. */
export interface Spelling {
  /** A statement, with its terminator, that records a branch. Under a mutant it also counts a step, and throws after too many. */
  hit(id: number): string;
  /** Around a condition: records `id` if it holds, else the next id. Without it, a conditional expression records nothing. */
  either?(id: number): Wrapper;
  /** Around an expression: gives `mutated` while this mutant is on. Nothing if the language cannot say that here, which is first asked with the id -1. */
  choose(id: number, mutated: string, gives: 'truth' | 'value', node: Syntax): Wrapper | undefined;
  /** Adds the code behind the calls above, and moves no line. */
  install(splicer: Splicer, root: Syntax): void;
}

/** What the shared instrumenter needs to know of a language. */
export interface ProbeForm {
  shape: LanguageShape;
  spelling(tag: string): Spelling;
  /** Every condition gets `either`. Otherwise the arms of an `if` get hits, which keeps what a compiler infers from it. */
  wrapsConditions?: boolean;
  /** Where the grammar has no `consequence` and `alternative`. */
  findArms?(choice: Syntax): [taken: Syntax | undefined, other: Syntax | undefined];
  /** For the arm of an `if` that has just been given an `else`, which may change the type of the whole. */
  afterElseAdded?(splicer: Splicer, taken: Syntax): void;
  /** Makes `statement` the first of this function, loop or case. False leaves it to the rule for braces. */
  putFirst?(splicer: Splicer, node: Syntax, statement: string): boolean;
  /** Code that must stay constant, such as an annotation. */
  leavesAlone?(node: Syntax): boolean;
  /** An expression that is to have no mutant. */
  spares?(node: Syntax): boolean;
  enter(conditions: Conditions): string;
}
