// How Ghost learns a project's way of writing tests.

import type { CodeSymbol } from './code-model.js';
import type { Dialect, Habits, TestCode } from './test-syntax.js';

/** Reads how people write their tests, and writes Ghost's the same way. */
export interface ConventionSyntax {
  readHabits(path: string, text: string): Habits;
  /** The modules or names that the file replaces. */
  listMocks(text: string): string[];
  /** Whether the runner hands it to any test that asks. `code` is its declaration. */
  isFixture(symbol: CodeSymbol, code: string): boolean;
  /** The same test by `dialect.habits`. */
  restyle(test: TestCode, dialect: Dialect): TestCode;
}
