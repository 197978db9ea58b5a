// While nothing else is to do, runs the test files that the test map does not know, so that a later save runs fewer tests.
// Then it tries new tests beside the files that the gate left out.

import { setTimeout as sleep } from 'node:timers/promises';
import { listTestFiles } from '../../select/beyond-the-graph.js';
import { tryFindToolchain } from '../../select/unindexed-tests.js';
import { groupTests } from '../check/group-tests.js';
import { runRecorded } from '../run-recorded.js';
import type { Session } from '../session.js';
import { confirmNewTests } from './confirm-tests.js';
import { TimeShare } from './time-share.js';

/** Saves come in runs, and each would end the work. */
const quietMs = 5000;
/** A save loses at most the work on this many files. */
const filesAtOnce = 12;

/** It reports nothing. A test that fails is due, and is judged when a change reaches its file. */
export class MapCompletion {
  /** A file that could not be recorded is not tried again until it changes. By path, with its hash. */
  private readonly unrecorded = new Map<string, string | undefined>();
  /** A tenth of the time, after the first ten minutes. */
  private readonly time = new TimeShare(0.1, 600_000);
  private cancel?: AbortController;
  private working: Promise<void> = Promise.resolve();
  private isClosed = false;

  constructor(
    private readonly session: Session,
    private readonly onError: (error: unknown) => void,
  ) {}

  resume(): void {
    if (this.isClosed || this.cancel) return;
    const cancel = new AbortController();
    this.cancel = cancel;
    this.working = this.working
      .then(() => this.complete(cancel.signal))
      .catch((error) => {
        if (!cancel.signal.aborted) this.onError(error);
      })
      .finally(() => {
        if (this.cancel === cancel) this.cancel = undefined;
      });
  }

  pause(): void {
    this.cancel?.abort();
    this.cancel = undefined;
  }

  close(): Promise<void> {
    this.isClosed = true;
    this.pause();
    return this.working;
  }

  private async complete(signal: AbortSignal): Promise<void> {
    const { project, sandbox, testMap } = this.session;
    await sleep(quietMs, undefined, { signal });
    await testMap.save();
    // Without the sandbox, a test that nobody asked for could do harm.
    if (!project.config.watcher.map_tests || sandbox.name === 'none') return;
    for (let files = await this.takeUnknown(); files.length > 0; files = await this.takeUnknown()) {
      await sleep(this.time.msToWait(performance.now()), undefined, { signal });
      const from = performance.now();
      await this.record(files, signal).finally(() => this.time.spend(from, performance.now()));
    }
    await testMap.save();
    await sleep(this.time.msToWait(performance.now()), undefined, { signal });
    const from = performance.now();
    await confirmNewTests(this.session, signal).finally(() => this.time.spend(from, performance.now()));
  }

  private async takeUnknown(): Promise<string[]> {
    const { project, index, testMap } = this.session;
    await testMap.update();
    const wasTried = (file: string) =>
      this.unrecorded.has(file) && this.unrecorded.get(file) === index.graph.file(file)?.codeHash;
    const unknown = listTestFiles(index).filter((file) => !testMap.knows(file) && !index.problem(file));
    const files: string[] = [];
    for (const file of unknown.sort()) {
      const runner = (await tryFindToolchain(project, file))?.runner;
      if (runner?.capabilities.records && !wasTried(file) && runner.collects(file)) files.push(file);
      if (files.length === filesAtOnce) break;
    }
    return files;
  }

  private async record(files: string[], signal: AbortSignal): Promise<void> {
    const { session } = this;
    const { index, testMap, emit } = session;
    const { groups } = await groupTests(session, files, { background: true, signal });
    // No port of the host is opened for a run that nobody asked for.
    for (const group of groups) await runRecorded(session, group, { asWritten: false });
    const left = files.filter((file) => !testMap.knows(file));
    for (const file of left) this.unrecorded.set(file, index.graph.file(file)?.codeHash);
    emit({ type: 'debug', message: `The test map has ${files.length - left.length} more test files.` });
  }
}
