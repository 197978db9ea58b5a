import type { EventOf } from '../../contracts/events.js';
import type { Errand } from '../errands.js';
import type { Session } from '../session.js';

/** Where requests are answered: among a daemon's lanes, or in a session of their own. */
export interface Host {
  session: Session;
  /** Takes in the saves that the watcher has not reported yet: of these files, or of any. */
  catchUp(files?: string[]): Promise<void>;
  run<T>(errand: Errand<T>, signal: AbortSignal): Promise<T>;
  /** The counts of the file's check, if one has only just ended and no file has changed since. */
  findRecentCheck(file: string): EventOf<'checked'>[] | undefined;
}

export function hostWithoutLanes(session: Session): Host {
  return {
    session,
    catchUp: async () => {},
    run: (errand, signal) => errand.run(signal),
    findRecentCheck: () => undefined,
  };
}
