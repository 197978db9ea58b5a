// What answering a request needs from a daemon. With none running, a session of its own stands in.
import type { EventOf } from '../../contracts/events.js';
import type { QueuedRequest } from '../daemon/request-queue.js';
import type { Session } from '../session.js';

export interface RequestContext {
  session: Session;
  /** Takes in the saves that the watcher has not reported yet: of these files, or of any. */
  catchUp(files?: string[]): Promise<void>;
  /** Runs it once the saves so far are checked. */
  run<T>(request: QueuedRequest<T>, signal: AbortSignal): Promise<T>;
  /** The counts of the file's check, if one has only just ended and no file has changed since. */
  findRecentCheck(file: string): EventOf<'checked'>[] | undefined;
}
