// Runs the tests of several files in one process, as the project's own command does, and apart if that goes wrong.
import type { TestId } from '../../contracts/results.js';
import type { RunnerError, RunnerMessage } from '../process/runner-message.js';
import type { DriverReport } from './job.js';

export type ResultMessage = Extract<RunnerMessage, { type: 'result' }>;

export type SharedOutcome =
  /** `mayHideFailure`: a check at the end of the process cannot be heard, since a test has failed it already. */
  | { status: 'complete'; results: ResultMessage[]; mayHideFailure: boolean }
  /** A crash, or a failure outside the tests. `file` is where it showed. */
  | { status: 'failed'; file: string; error: RunnerError }
  /** Nothing can be said of it, as when it was stopped or did not load. */
  | { status: 'unclear' };

export interface Sharing {
  /** The time limit of one test. */
  limitSeconds: number;
  runTogether(files: string[], progress: SharedProgress): Promise<SharedOutcome>;
  /** Reports the file from `start` to `done`. */
  runAlone(file: string): Promise<void>;
}

/** Half of what Ghost allows at the least between tests, so that the driver acts first. */
const leastPatienceMs = 4000;
const tickMs = 250;

export async function shareProcess(files: string[], sharing: Sharing, report: DriverReport): Promise<void> {
  if (files.length < 2) return runEachAlone(files, sharing);
  const progress = new SharedProgress(report, Math.max(1000 * sharing.limitSeconds, leastPatienceMs));
  const outcome = await sharing.runTogether(files, progress).finally(() => progress.close());
  if (outcome.status !== 'complete' || progress.signal.aborted) {
    const failuresBefore = report.failures;
    await runEachAlone(files, sharing);
    // The files fail only in company, which is how the project's own command runs them.
    if (outcome.status === 'failed' && !progress.signal.aborted && report.failures === failuresBefore)
      report.failFile(outcome.file, outcome.error);
    return;
  }

  const unheard: string[] = [];
  const unproven: string[] = [];
  const hasFailure = outcome.results.some(isFailed);
  for (const file of files) {
    const results = outcome.results.filter((result) => result.file === file);
    if (results.length === 0) unheard.push(file);
    else if (hasFailure && outcome.mayHideFailure && !results.some(isFailed)) unproven.push(file);
    else report.sendAll([...results, { type: 'done', file }]);
  }
  await runEachAlone(unheard, sharing);
  await shareProcess(unproven, sharing, report);
}

const isFailed = ({ status }: ResultMessage): boolean => status === 'failed';

async function runEachAlone(files: string[], sharing: Sharing): Promise<void> {
  for (const file of files) await sharing.runAlone(file);
}

/**
 * Tells Ghost which tests are running, so that it lays a hang at those. It does so at intervals, since a message
 * takes longer than many a test. A hang outside any test aborts `signal`.
 */
export class SharedProgress {
  private readonly aborter = new AbortController();
  readonly signal = this.aborter.signal;
  private running: TestId[] = [];
  private told: TestId[] = [];
  private untold: ResultMessage[] = [];
  private idleMs = 0;
  private readonly timer = setInterval(() => this.tick(), tickMs);

  constructor(
    private readonly report: DriverReport,
    private readonly patienceMs: number,
  ) {}

  start(test: TestId): void {
    this.stop(test);
    this.running.push(test);
  }

  /** The test has ended, or waits for its turn. */
  stop({ file, name }: TestId, result?: ResultMessage): void {
    this.running = this.running.filter((other) => other.file !== file || other.name !== name);
    this.idleMs = 0;
    if (result) this.untold.push(result);
  }

  close(): void {
    clearInterval(this.timer);
    this.pauseTold();
  }

  private tick(): void {
    if (this.idleMs === 0) this.tell();
    this.idleMs += tickMs;
    if (this.running.length === 0 && this.idleMs > this.patienceMs) this.aborter.abort();
  }

  private tell(): void {
    const { report } = this;
    report.send({ type: 'building' });
    report.sendAll(this.untold.splice(0).map((result) => ({ ...result, provisional: true })));
    this.pauseTold();
    this.told = [...this.running];
    for (const test of this.told) report.send({ type: 'start', ...test });
  }

  private pauseTold(): void {
    for (const { file } of this.told) this.report.send({ type: 'pause', file });
  }
}
