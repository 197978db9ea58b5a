import type { Variables } from '../contracts/project.js';
import type { GhostError } from '../project/error.js';
import { type Batch, settleChanges } from './debounce.js';
import { observe } from './observe.js';

export type { Batch };

export interface WatchOptions {
  root: string;
  /** Asked with project paths. An ignored folder costs no watch, and an ignored file is not polled. */
  ignored(path: string, isFolder: boolean): boolean;
  variables: Variables;
  onChanges(batch: Batch): void;
  /** Watching goes on after it. */
  onError(error: GhostError): void;
}

export interface Watcher {
  /** Asks `ignored` anew, since a folder that was ignored at the start has no watch. No save is lost meanwhile. */
  refresh(): Promise<void>;
  /** Takes these files for changed, and resolves once they and all that it was holding are reported. None is reported twice. */
  catchUp(paths: string[]): Promise<void>;
  close(): Promise<void>;
}

/** Resolves once saves are certain to be seen. */
export async function watchFiles(options: WatchOptions): Promise<Watcher> {
  const changes = settleChanges(options.root, (batch) => options.onChanges(batch));
  let observer = await observe(options, changes);
  return {
    async refresh() {
      const old = observer;
      observer = await observe(options, changes);
      await old.close();
    },
    catchUp(paths) {
      for (const path of paths) changes.note(path, false);
      return changes.settled();
    },
    close() {
      changes.close();
      return observer.close();
    },
  };
}
