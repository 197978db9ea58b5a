// How Ghost learns a project's way of writing tests.
import type { CodeSymbol } from './code-model.js';
import type { TestCode } from './test-syntax.js';
import type { Dialect } from './toolchain.js';

/** The choices that a file of tests shows, by topic and in words for people: `quotes: 'double'`. */
export type Habits = Record<string, string>;

/** Reads how people write their tests, and writes Ghost's the same way. */
export interface ConventionSyntax {
  habitsOf(path: string, text: string): Habits;
  /** The modules or names that the file replaces. */
  mocksIn(text: string): string[];
  /** Whether the runner hands it to any test that asks. `code` is its declaration. */
  isFixture(symbol: CodeSymbol, code: string): boolean;
  /** The same test by `dialect.habits`. */
  restyle(test: TestCode, dialect: Dialect): TestCode;
}
