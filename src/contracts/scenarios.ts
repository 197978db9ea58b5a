// Scenarios: tests that store rows, sign in or start a command, and then check what came back and what was stored.
import type { Import } from './cases.js';
import type { CodeSymbol, Declaration, FileModel } from './code-model.js';
import type { Route } from './routes.js';
import type { Dialect, TestCode } from './test-syntax.js';
import type { Json } from './web.js';

/** Asks a worker inside the project's runner to find the scenarios of one symbol. */
export interface ExploreRequest {
  name: string;
  code: string;
  /** Of the functions that it calls. */
  calledCode: string;
  returnsValue: boolean;
  branches: number[];
  /** Of the private functions of its file that it calls. */
  helperBranches: number[];
  mutants: number[];
  routes: Pick<Route, 'framework' | 'method' | 'path'>[];
  /** What its code reads from a request. */
  body: Record<string, Json>;
  queryNames: string[];
  /** Arguments by which the person's tests sign a request in, as code. */
  credentials: string[];
  /** The project paths of the tests' helpers and factories. */
  supportFiles: string[];
  isSandboxed: boolean;
  limitMs: number;
}

export interface ScenarioCheck {
  actual: string;
  matcher: 'equals' | 'contains' | 'is-set' | 'is-true' | 'raises';
  expected: string;
}

/** It has passed in the runner, twice. All texts but the title are code. */
export interface Scenario {
  title: string;
  kind: 'call' | 'request' | 'command';
  /** The test's parameters. */
  fixtures: string[];
  imports: Import[];
  support: string[];
  steps: ({ code: string } | ScenarioCheck)[];
  branches: number[];
  kills: number[];
  /** Of the response, or of the command. */
  status?: number;
}

export interface Exploration {
  scenarios: Scenario[];
  /** Why there are none. */
  reason?: string;
  /** A test of it could harm rows that are not its own. */
  isHarmful?: boolean;
}

/** What a language must read of the project to tell which symbols need scenarios. */
export interface ScenarioContext {
  source: FileModel;
  files(): FileModel[];
  readText(file: string): string | undefined;
  lookup(file: string, name: string): Declaration | undefined;
  /** A symbol and all that it uses. */
  listReached(symbol: CodeSymbol): Declaration[];
}

export interface ScenarioSyntax {
  /** Starting the runner is slow, so this is decided by reading. `routes` are the symbol's own. */
  needsScenarios(context: ScenarioContext, symbol: CodeSymbol, routes: Route[]): boolean;
  isCommand(source: FileModel, text: string, symbol: CodeSymbol): boolean;
  /** Why nobody calls the symbol with plain values, if its framework does the calling. */
  explainUncallable(source: FileModel, text: string, symbol: CodeSymbol): string | undefined;
  /** See `ExploreRequest.credentials`. */
  readCredentials(testText: string): string[];
  write(scenario: Scenario, dialect: Dialect): TestCode;
}
