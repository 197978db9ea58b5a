// What a language with a tree-sitter grammar says of its tests, so that shared code can read and write them.

import type { Import } from '../../../../contracts/cases.js';
import type { Dialect, Subject, TestCode, TestSyntax } from '../../../../contracts/test-syntax.js';
import type { Syntax } from '../../../syntax.js';
import type { LanguageShape } from '../../shape.js';
import { listTokens } from '../../tree.js';
import type { Repair } from '../extract/repairs.js';

/** An import whose `local` is `*` serves every test of its file. */
export interface TestForm extends FormReader, FormWriter, ReplyRepairer, CheckReader {}

/** Tells the statements of a test file apart. */
interface FormReader {
  shape: LanguageShape;
  commentMark: string;
  /** Around a test that stands alone, so that it parses. */
  enclosure?: [before: string, after: string];
  /** A statement that comes before the imports, such as the package's name. */
  isHead?(node: Syntax): boolean;
  /** Nothing if the node is no import. It is also asked of the shape's `importNodes` inside a statement. */
  readImport(node: Syntax): Import[] | undefined;
  readTest(node: Syntax): TestHead | undefined;
  /** Nothing unless the node is a group: a class, module or `describe` that is there to hold tests. */
  readMembers?(node: Syntax): Syntax[] | undefined;
  /** What a group says of all its tests, such as its annotations. Each becomes support that `isMark` knows. */
  readMarks?(group: Syntax): string[];
  isMark?(code: string): boolean;
  /** Support that changes the tests of its group although they do not name it. */
  isAmbient?(code: string): boolean;
  /** The names that a piece of support declares, where its `name` or its declarators do not tell. */
  readNames?(node: Syntax): string[] | undefined;
}

/** Writes a test, and the file around it. */
interface FormWriter extends Pick<TestSyntax, 'reach' | 'renderImports' | 'example'> {
  indent: string;
  /** `marks` go on the group. */
  scaffold(dialect: Dialect, marks: string[]): Scaffold;
  /** Support that cannot stand inside the group. */
  staysOutside?(code: string): boolean;
  /** The well-known imports that this code needs. Its strings are empty. `own` are those that it has. */
  guessImports(code: string, dialect: Dialect, own: Import[]): Import[];
  writeName(words: string[], dialect: Dialect): string;
  /** The name with a suffix, and what is written in place of `nameNode`. Nothing where `name_suffix` will do. */
  addSuffix?(head: TestHead, suffix: string): { name: string; written: string } | undefined;
  writeTest(name: string, statements: string[], dialect: Dialect): string;
  writeEquals(expression: string, value: string, dialect: Dialect): string;
}

/** Makes tests of a model's reply. */
interface ReplyRepairer {
  /** Match the first line of a test, and of a group, without its indent. */
  testLine: RegExp;
  groupLine?: RegExp;
  /** Makes a file of a reply that is less than one. */
  asFile?(code: string): string;
  /** For a hook that runs before each test: its statements, which go into each test in its place. */
  readHook?(node: Syntax): string | undefined;
  repairs?(subject: Subject): Repair[];
  /** Why a test that parses cannot be kept in this form, such as a parameterised one. */
  objection?(test: TestCode, subject: Subject): string | undefined;
}

/** Tells what a test checks and does. Strings are empty in the code that the guardrails match. */
interface CheckReader extends Pick<TestSyntax, 'misnames'> {
  readCheck(node: Syntax): FormCheck | undefined;
  /** Matches a statement that only prepares a mock. */
  mocking?: RegExp;
  forbidden: Partial<Record<Forbidden, RegExp>>;
  /** Matches the making of a temporary folder. */
  temporary: RegExp;
  /** Whether the code replaces the class or function of this name. */
  mocks?(code: string, name: string): boolean;
  /** Whether tests reach the symbol by a request, and need not name it. */
  isRequested?(subject: Subject): boolean;
}

export interface TestHead {
  /** As the runner reports it. */
  name: string;
  nameNode: Syntax;
  /** The offset at which a first statement can go. */
  opens: number;
}

/** What an empty test file holds. */
export interface Scaffold {
  /** Above the header comment, as `<?php` is. */
  opening?: string;
  /** Between the header and the imports. */
  head?: string;
  imports?: Import[];
  group?: [open: string, close: string];
}

/** One check, as tokens. See `Assertion` for the matchers. */
export interface FormCheck {
  actual: Syntax[];
  matcher: string;
  expected: Syntax[];
}

export type Forbidden = 'shell' | 'network' | 'writes' | 'skips' | 'exits' | 'evaluates' | 'snapshot';

/** For a test that is a named function with its body in braces. */
export function readFunctionHead(node: Syntax, body = node.get('body')): TestHead | undefined {
  const nameNode = node.get('name');
  return nameNode && body && { name: nameNode.text.replaceAll('`', ''), nameNode, opens: body.start + 1 };
}

type Nodes = Syntax | Syntax[] | undefined;

/** Each side is any number of nodes, which are taken apart into their tokens. */
export function makeCheck(actual: Nodes, matcher: string, expected?: Nodes): FormCheck {
  return { actual: splitTokens(actual), matcher, expected: splitTokens(expected) };
}

export function splitTokens(nodes: Nodes): Syntax[] {
  return [nodes ?? []].flat().flatMap((node) => listTokens(node));
}

export function listArguments(call: Syntax): Syntax[] {
  return call.get('arguments')?.named ?? [];
}
