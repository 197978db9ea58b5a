import type { Import } from '../../../contracts/cases.js';
import type { Subject, TestCode, TestSyntax } from '../../../contracts/test-syntax.js';
import type { Dialect } from '../../../contracts/toolchain.js';
import type { Syntax } from '../../syntax.js';
import type { Shape } from '../shape.js';
import type { Repair } from './extract/repairs.js';

export interface TestHead {
  /** As the runner reports it. */
  name: string;
  nameNode: Syntax;
  /** The offset at which a first statement can go. */
  opens: number;
}

/** One check, as tokens. See `Assertion` for the matchers. */
export interface Check {
  actual: Syntax[];
  matcher: string;
  expected: Syntax[];
}

/** What an empty test file holds, around its imports. */
export interface Scaffold {
  /** Above the header comment, as `<?php` is. */
  opening?: string;
  /** Between the header and the imports. */
  head?: string;
  imports: Import[];
  /** The class or group that holds the tests. */
  holder?: [open: string, close: string];
}

export type Forbidden = 'shell' | 'network' | 'writes' | 'skips' | 'exits' | 'evaluates' | 'snapshot';

/** What the shared reader and writer of tests need to know of a language. An import whose `local` is `*` serves every test. */
export interface TestForm extends Pick<TestSyntax, 'reach' | 'renderImports' | 'example' | 'misnames'> {
  shape: Shape;
  commentMark: string;
  indent: string;

  // Reading a file.
  /** Around a test that stands alone, so that it parses. */
  enclosure?: [before: string, after: string];
  /** A statement that comes before the imports, such as the package's name. */
  isHead?(node: Syntax): boolean;
  /** Nothing if the node is no import. It is also asked of the shape's `importNodes` inside a statement. */
  readImport(node: Syntax): Import[] | undefined;
  testIn(node: Syntax): TestHead | undefined;
  /** Nothing unless the node is a class, module or group that is there to hold tests. */
  membersOf?(node: Syntax): Syntax[] | undefined;
  /** What a holder says of all its tests, such as its annotations. Each becomes support that `isMark` knows. */
  marksOf?(holder: Syntax): string[];
  isMark?(code: string): boolean;
  /** Support that changes the tests of its holder although they do not name it. */
  isAmbient?(code: string): boolean;
  /** The names that a piece of support declares, where its `name` or its declarators do not tell. */
  namesOf?(node: Syntax): string[] | undefined;
  checkIn(node: Syntax): Check | undefined;
  /** Matches a statement that only prepares a mock. */
  mocking?: RegExp;

  // Reading a model's reply.
  /** Match the first line of a test, and of a holder, without its indent. */
  testLine: RegExp;
  holderLine?: RegExp;
  /** Makes a file of a reply that is less than one. */
  asFile?(code: string): string;
  /** For a hook that runs before each test: its statements, which go into each test in its place. */
  hookIn?(node: Syntax): string | undefined;
  repairs?(subject: Subject): Repair[];
  /** Why a test that parses cannot be kept in this form, such as a parameterised one. */
  objection?(test: TestCode, subject: Subject): string | undefined;
  /** The well-known imports that this code needs. Its strings are empty. `own` are those that it has. */
  importsFor(code: string, dialect: Dialect, own: Import[]): Import[];

  // Writing.
  /** `marks` go on the holder. */
  scaffold(dialect: Dialect, marks: string[]): Scaffold;
  /** Support that cannot stand inside the holder. */
  staysOutside?(code: string): boolean;
  /** From plain words. */
  nameFor(words: string[], dialect: Dialect): string;
  /** The name with a suffix, and what is written in place of `nameNode` for it. */
  suffixed(head: TestHead, suffix: string): { name: string; written: string };
  writeTest(name: string, statements: string[], dialect: Dialect): string;
  writeEquals(expression: string, value: string, dialect: Dialect): string;

  // Guardrails. Strings are empty in the code that these are matched against.
  forbidden: Partial<Record<Forbidden, RegExp>>;
  /** Matches the making of a temporary folder. */
  temporary: RegExp;
  /** Whether the code replaces the class or function of this name. */
  mocks?(code: string, name: string): boolean;
}
