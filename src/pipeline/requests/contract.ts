// The requests of editors and agents, and their replies.

import type { EventOf, UncheckedSymbol } from '../../contracts/events.js';
import type { Finding } from '../../contracts/finding.js';
import type { Survey } from '../../coverage/survey.js';
import type { Impact } from '../../select/impact.js';
import type { SymbolTests } from '../../select/symbol-tests.js';
import type { QueuedRequest } from '../daemon/request-queue.js';
import type { Session } from '../session.js';

/** Plain data, so that it can cross a socket. Paths are absolute. */
export interface Requests {
  /**
   * The check lane, and the examples of what is not committed yet. It writes no test. A path may be a folder or a
   * file that was deleted, and no path means the whole project. With `isHurried`, a daemon may reply while it still
   * compares versions.
   */
  check: { given: { paths: string[]; since?: string; isHurried?: boolean }; reply: RequestOutcome };
  generate: { given: { paths: string[]; symbol?: string; force?: boolean }; reply: RequestOutcome };
  accept: { given: { id: string }; reply: RequestOutcome };
  dismiss: { given: { id: string }; reply: RequestOutcome };
  /** For each symbol of a source file that can have tests. */
  tests: { given: { path: string }; reply: SymbolTests[] };
  /** `symbol` is a name, or `file#name`. */
  impact: { given: { symbol: string }; reply: Impact };
  /** With `run`, the suite may run for what no coverage report covers. */
  survey: { given: { paths: string[]; run: boolean }; reply: Survey };
}

export type RequestKind = keyof Requests;
export type Request<K extends RequestKind = RequestKind> = {
  [One in K]: { kind: One } & Requests[One]['given'];
}[K];
export type RequestReply<K extends RequestKind> = Requests[K]['reply'];

export interface RequestOutcome {
  checked: EventOf<'checked'>[];
  written: EventOf<'tests'>[];
  /** Asked about and left alone: it does not parse, is ignored, or needs nothing. */
  skipped: EventOf<'skipped'>[];
  /** The changed symbols in what was asked about that its last check left out. */
  unchecked?: UncheckedSymbol[];
  /** The files whose comparison with their last good version has found nothing so far, and goes on. */
  comparing?: string[];
  /** What kept tests from running or from being written. */
  problems: { code: string; message: string }[];
  notices: string[];
  /** All that are open in what was asked about, old ones too, gravest first. */
  findings: Finding[];
}

export interface RequestContext {
  session: Session;
  /** Takes in the saves that the watcher has not reported yet: of these files, or of any. */
  catchUp(files?: string[]): Promise<void>;
  /** Runs it once the saves so far are checked. */
  run<T>(request: QueuedRequest<T>, signal: AbortSignal): Promise<T>;
  /** The counts of the file's check, if one has only just ended and no file has changed since. */
  findRecentCheck(file: string): EventOf<'checked'>[] | undefined;
  /** The counts of the file's check, if all that is left of it is the deeper comparison of versions. */
  findFirstAnswer(file: string): EventOf<'checked'> | undefined;
}
