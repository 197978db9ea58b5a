import type { CodeSymbol } from '../../graph/model.js';
import type { Clue, Values, WrittenCall } from '../../languages/contract/values.js';
import type { Target } from '../target.js';

/** What every step of one exploration works from. */
export interface Context {
  target: Target;
  values: Values;
  /** Calls that people wrote. They show the shapes of untyped parameters, and good values for all. */
  written: WrittenCall[];
  /** Read once for each symbol. */
  clues: Map<CodeSymbol, Clue[]>;
  signal?: AbortSignal;
}
