// How a generated test mounts a component, a hook or a store, acts on it, and checks what it shows.
import type { CodeSymbol, Declaration } from './code-model.js';
import type { TestCode } from './test-syntax.js';
import type { Value } from './values.js';
import type { HarnessContext, Json } from './web.js';

/** A language's frameworks for user interfaces. */
export interface Ui {
  /** By its name and signature alone. It spares reading more for all other symbols. */
  mayBeSubject(symbol: CodeSymbol): boolean;
  /** Nothing if the symbol is no component, hook or store, or if the package has nothing to mount it with. */
  findSubject(context: UiContext, symbol: CodeSymbol): UiSubject | undefined;
  /** The comment at the top of a file of probes. */
  probeHeader: string;
  /** Matches the failure of a probe in a runner that gives its tests no document. */
  lacksDocument: RegExp;
}

export interface UiContext extends Omit<HarnessContext, 'fixtures' | 'isPrivate'> {
  /** The project file that one of this file's imports leads to. */
  resolveImport(file: string, specifier: string): string | undefined;
  /** The symbol and all that it may run or read, nearest first. */
  listReached(symbol: CodeSymbol): Declaration[];
}

export interface UiSubject {
  kind: 'component' | 'hook' | 'store';
  /** As a test calls it. */
  name: string;
  /** The symbol, with the parameters that a test gives it. */
  inputs: CodeSymbol;
  /** Plainest first. The first that works is used. */
  mounts: Mount[];
  /** The function behind a member of what it returns, where the code shows that. */
  findMethod(name: string): CodeSymbol | undefined;
  /** The type of the body that it expects in answer to a request, and the declaration in which that is written. */
  answer: { type: string; within: Declaration };
}

/** One way to bring a subject to life, such as inside a provider or through the project's own helper. */
export interface Mount {
  /** It starts much of the application each time. */
  isSlow: boolean;
  /** A test that plays the scene, and ends by throwing `sightMark` and a `Sight` as JSON. */
  writeProbe(scene: Scene): TestCode;
  /** A probe of what the project's helper shows around no component at all. */
  blankProbe?: TestCode;
  /** Whether a test would assert any of these. */
  canCheck(checks: Check[]): boolean;
  /** `phases` has one entry for the mounting, and one for each step. */
  writeTest(title: string, scene: Scene, phases: Phase[], needs: Needs): TestCode;
}

export const sightMark = 'ghost sees ';

/** What one test does. */
export interface Scene {
  /** For a component, its props are the first. */
  arguments: (Value | undefined)[];
  steps: Step[];
  /** The body of the answer to each request, unless the project's own handlers answer. */
  answer: Json;
}

export type Action =
  /** `path` leads from what the subject returns to a function, as in `.open`. */
  | { kind: 'call'; path: string; name: string; parameters: string[] }
  | { kind: 'click'; role: string; name: string };

export interface Step {
  action: Action;
  arguments: (Value | undefined)[];
}

/** As an argument, it stands for a mock function of this name, whose calls are facts. */
export const toSpy = (name: string): Value => ({ kind: 'source', text: name, label: spyLabel, imports: [] });

export const spyLabel = 'a spy';

/** One thing that a test can check. */
export type Fact = {
  /** What of it was the same both times. Missing where there is nothing to write down. */
  value?: Json;
  /** `value` leaves out some fields. */
  isPartial?: boolean;
  /** It came only after a wait. */
  isLate?: boolean;
} & (
  | { kind: 'member'; path: string; name: string }
  /** Without a role, `name` is its text. With an attribute, `value` is that attribute's. */
  | { kind: 'element'; role?: string; name: string; attribute?: string }
  /** `value` is the arguments of the last call. */
  | { kind: 'call'; name: string; count: number }
  /** `value` is its body. */
  | { kind: 'request'; method: string; path: string; query: string }
  /** What the last step gave. */
  | { kind: 'returned' }
);

/** What there is to see and to do when a scene has been played. */
export interface Sight extends Needs {
  facts: Fact[];
  actions: Action[];
  /** The names and texts that the page has more than once, and that are therefore in no fact. */
  repeated?: string[];
  /** The last step gave a promise. */
  isAsync?: boolean;
  /** Something was there at first, and had gone after a wait. */
  goneLate?: boolean;
}

/** What the project's set-up does not do between tests. */
export interface Needs {
  needsUnmount?: boolean;
  needsEmptyStorage?: boolean;
}

export interface Check {
  fact: Fact;
  /** It held before, or for other props, and holds no longer. */
  isGone?: boolean;
}

export interface Phase {
  checks: Check[];
  sight: Sight;
}
