// The live comparison: what is written into two versions of a file, and what that logs while the person's tests run.
import type { Span } from './code-model.js';

/** A function as it is written, whether or not it is a symbol. */
export interface LiveFunction {
  /** With those of the classes, variables and functions around it: `Cart.add`, `useCart.clear`, `useCart.watch()`. */
  name: string;
  ownName: string;
  span: Span;
  /** Without `self` or `this`. */
  parameters: string[];
  /** `callback`: it is nested and has no name, so only the code that it is given to relies on its result. */
  place: 'outermost' | 'nested' | 'callback';
  /** The variables from outside that it may change. */
  writes: string[];
}

/** A call that stands in the code. */
export interface CallSite {
  id: number;
  file: string;
  offset: number;
  /** Such as `this.repo.remove`. */
  callee: string;
  /** Such as `remove`. */
  name: string;
  /** What becomes of its result. `chained`: a method of it is called, and that result is discarded. */
  use: 'discarded' | 'returned' | 'chained' | 'used';
  isAwaited: boolean;
  /** It calls a function of an edited file, whose own calls are logged. */
  isOwn: boolean;
  /** By its name it stores or sends something, whatever becomes of the result. */
  isWriting: boolean;
}

export interface LivePlan {
  /** By name, the functions whose calls are logged with their results. Each has its place in this list as its id. */
  watched: { file: string; name: string; writes: string[] }[];
  /** The names of this file's functions whose outgoing calls are logged. */
  traced: Set<string>;
  /** The `ownName` of each function in the edited files. */
  ownNames: Set<string>;
  /** The names of the project's classes. An object of any other is not looked into. */
  classes: string[];
  firstSite: number;
}

export interface LiveSyntax {
  listFunctions(path: string, text: string): LiveFunction[];
  /** The file behaves as before, and appends `{"live": LiveRecord}` lines to the file named by `GHOST_PROBE_LOG`. */
  instrument(path: string, text: string, plan: LivePlan): { text: string; sites: CallSite[] };
}

export type Fields = [name: string, value: Snapshot][];

/** Stands in a text for a word, or a whole line, that differs from run to run. */
export const noise = '\uFFFF';

/**
 * A value at one moment. None of the project's code runs to take it. `isRetyped`: written out as it stands here, it would
 * have another type, as bytes would, a `Map` or the float 2.0.
 */
export type Snapshot = Described & { isRetyped?: boolean };

type Described =
  /** It was not looked into, or it changes from run to run. It is taken to equal any value. */
  | { kind: 'unknown'; type?: string }
  /** As the language writes it: `5`, `None`, `Status.OPEN`. */
  | { kind: 'atom'; text: string }
  | { kind: 'text'; text: string }
  /** `items` may be only the first of them. */
  | { kind: 'list'; items: Snapshot[]; length: number; form?: 'set' | 'tuple' }
  | { kind: 'map'; fields: Fields }
  /** `isPartial`: a field that is missing may only have been left out, or not loaded yet. */
  | { kind: 'object'; type: string; fields: Fields; isPartial?: boolean }
  /** JSX. Its children are a field. */
  | { kind: 'element'; type: string; fields: Fields };

/** One call of a watched function. */
export interface WatchedCall {
  kind: 'call';
  function: number;
  /** Its number among the calls of its test. */
  serial: number;
  /** The receiver as `this`, each argument by its position, and each variable of `writes`. */
  before: Fields;
  after: Fields;
  ending: 'returned' | 'raised';
  /** What was returned or raised. For a promise that is what it came to, and for a generator what it yielded. */
  result: Snapshot;
}

/** One call that a traced function made. */
export interface OutgoingCall {
  kind: 'outgoing';
  site: number;
  /** The `serial` of the watched call that began last, and had not ended. */
  during?: number;
  /** By position or by keyword, with the receiver of a method such as `save` as `this`. Missing where they do not count. */
  given?: Fields;
  /** The callee is a mock, or a test's own function. */
  isDouble: boolean;
}

/** Something that held for a site in one test. `overflowed`: not all of its calls were logged. */
export interface SiteFact {
  kind: 'fact';
  site: number;
  fact: 'gave-promise' | 'gave-nothing' | 'overflowed';
}

export type LiveEvent = WatchedCall | OutgoingCall | SiteFact;

/** A test that ran has one, unless it would be too long. */
export interface LiveRecord {
  /** The test's file, then its suites and its name. */
  test: string[];
  events: LiveEvent[];
}
