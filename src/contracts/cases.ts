// A call and what it should give, as source text in the test's language.

/** One name that a test brings into scope. */
export interface Import {
  /** As the test file writes it. */
  module: string;
  /** An export (`default` included). Without it, the module itself. */
  name?: string;
  local: string;
}

/** Values are source text in the test's language. */
export type Expectation =
  | { kind: 'equals'; value: string }
  /** Equal but for the last digits of floating-point numbers, at any depth. */
  | { kind: 'close'; value: string }
  /** `error` is an expression for the error's class; without it any error will do. `message` is a part of the error's. */
  | { kind: 'raises'; error?: string; message?: string };

/** One input to a symbol, as source text that a worker can run and a test can hold unchanged. */
export interface Call {
  imports: Import[];
  /** Statements that come first. */
  setup: string[];
  /** The expression whose value is checked. It may use `await`. */
  expression: string;
}

/** The commonest test: one call, one expectation. */
export interface Case extends Call {
  expected: Expectation;
  /** Further assertions of the same test, such as what a fake was asked. A worker gets each as a case of its own. */
  also?: LaterCheck[];
}

export interface LaterCheck {
  /** Statements that it needs. One that the test has already is not repeated. */
  setup: string[];
  expression: string;
  expected: Expectation;
}
