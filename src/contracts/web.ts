// How a generated test reaches a route or a component through its framework.
import type { Import } from './cases.js';
import type { CodeSymbol, Declaration, FileModel } from './code-model.js';
import type { Route, Routing } from './routes.js';
import type { Placement, TestCode } from './test-syntax.js';
import type { Reference, Value } from './values.js';

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

export interface WebRequest {
  method: string;
  /** With its query. */
  path: string;
  body?: Json;
  /** The body is sent as a form's fields. */
  asForm?: boolean;
  headers?: Record<string, string>;
  /** It carries the credentials that the person's tests use. Only for a harness that `signsIn`. */
  signedIn?: boolean;
  /** The values of the path's parameters. */
  parameters: Record<string, string>;
}

export interface WebAnswer {
  status: number;
  /** All of the JSON, some fields of it, or a short text. */
  body?: { json: Json } | { fields: Record<string, Json> } | { text: string };
}

/** A probe ends by throwing this, then a status, a space and the text that it saw. */
export const responseMark = 'ghost saw ';

/** A way for tests to reach code through its framework. */
export interface Harness<Input = unknown, Answer = unknown> {
  imports: Import[];
  support: string[];
  /** It knows how the person's tests sign in. */
  signsIn?: boolean;
  /** Without an answer, the test is a probe. */
  write(title: string, input: Input, answer?: Answer): TestCode;
}

export type RouteHarness = Harness<WebRequest, WebAnswer>;

export type Props = [name: string, value: Value][];

/** What a harness is made from. */
export interface HarnessContext {
  root: string;
  placement: Placement;
  /** All of the project's. */
  files(): FileModel[];
  readText(file: string): string | undefined;
  /** The user ignores it, so nothing of it may be copied. */
  isPrivate(file: string): boolean;
  /** What a name means in a file. */
  lookup(file: string, name: string): Declaration | undefined;
  /** Nothing if the test file cannot import it. */
  reach(declaration: Declaration): Reference | undefined;
  /** The names of the fixtures that the person's tests share. */
  fixtures: string[];
}

/** A language's web frameworks. Harnesses come best first, and the first that works is used. */
export interface Web {
  /** Nothing for a file that says nothing of routes. */
  readRouting(root: string, file: FileModel, text: string): Routing | undefined;
  routeHarnesses(context: HarnessContext, route: Route): RouteHarness[];
  /** None if the symbol is no component. The answer is what it renders. */
  componentHarnesses?(context: HarnessContext, symbol: CodeSymbol): Harness<Props, string>[];
}
