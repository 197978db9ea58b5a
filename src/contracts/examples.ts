// What a language provides so that the examples in its documentation can be read and run.

/** A piece of example code that parses. */
export interface Snippet {
  /** An `import` is one that cannot stand inside a test, or that only fetches the documented code. */
  kind: 'expression' | 'statement' | 'import';
  /** The names that it mentions, without member names and keywords. */
  reads: string[];
  binds: string[];
  /** For `x = value`, the value. */
  assigned?: string;
  /** For `print(x)` or `console.log(x)`, `x`. */
  printed?: string;
}

/** What the reader of documented examples needs to know of a language. */
export interface ExampleSyntax {
  lineComment: string;
  /** Matches what a README calls a block of this language. */
  fences: RegExp;
  /** The name under which users import the package in this folder, in which tests import `module`. */
  packageName(root: string, packageDir: string, module: string): string | undefined;
  read(code: string): Snippet | undefined;
  /** A value as documentation shows it, as source text; nothing if it is no plain value. */
  literal(text: string): string | undefined;
  stringLiteral(text: string): string;
  /** The expression for the text that printing a value gives, or that a prompt echoes if the language has one. */
  asText(expression: string, how: 'printed' | 'echoed'): string | undefined;
  rounded(expression: string, digits: number): string;
  /** The value of a call of an async function, or the items of a generator. */
  settled(call: string, how: 'async' | 'generator'): string;
  /** Matches the dotted names through which code prints. */
  printing: RegExp;
  /** Matches the dotted names through which a result comes to depend on the clock, chance or the machine. */
  volatile: RegExp;
}
