// Stores what was learnt from the person's tests.
import type { SymbolId } from '../contracts/code-model.js';
import type { Habits } from '../contracts/test-syntax.js';
import { Records } from './records.js';

/** How the people of one package write their tests. */
export interface Conventions {
  /** Of the files that they were read from. */
  stamp: string;
  files: number;
  habits: Habits;
  fixtures: SupportSymbol[];
  factories: SupportSymbol[];
  /** What several files replace, the commonest first. */
  mocks: string[];
}

/** Something in the tests' support code that a new test can use. */
export interface SupportSymbol extends SymbolId {
  /** Its signature, and the first line of its docs. */
  summary: string;
}

export const conventionRecords = new Records<Conventions>(
  'conventions',
  ({ habits, fixtures, factories, mocks }) =>
    Boolean(habits) && [fixtures, factories, mocks].every(Array.isArray),
);
