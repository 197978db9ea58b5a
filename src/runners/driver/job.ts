// What every driver does in the sandbox: it reads its job, and reports in `RunnerMessage`s.
import { appendFileSync, openSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { TestId } from '../../contracts/results.js';
import type { RunnerError, RunnerMessage, SingleTests, WarmJob } from '../process/runner-message.js';

/** What `driverRunner` hands to a driver. Paths are absolute, as the sandbox shows them. */
export interface DriverJob<Details> {
  root: string;
  /** The package's, where the driver works. */
  folder: string;
  /** The project's build cache. Other runs use it at the same time. */
  cache: string;
  report: string;
  details: Details;
}

type Work<Details> = (job: DriverJob<Details>, files: string[], report: DriverReport) => Promise<void>;

/** In place of the files, for a driver that is started ahead of its job. */
export const waitFlag = '--wait';

const heartbeatMs = 1000;
const selectionFile = process.env.GHOST_ONLY;
let selection: SingleTests = selectionFile ? JSON.parse(readFileSync(selectionFile, 'utf8')) : {};

export interface CompileError {
  file: string;
  line: number;
  message: string;
}

/** Why a file cannot run at all. */
export type FileError = Omit<RunnerError, 'assertion'>;

export type ErrorSummary = Pick<RunnerError, 'message' | 'frames'>;

export class DriverReport {
  /** How many it has told of for good. */
  failures = 0;

  private readonly descriptor: number;

  constructor(path: string) {
    this.descriptor = openSync(path, 'a');
  }

  send(message: RunnerMessage): void {
    this.sendAll([message]);
  }

  /** In one write. */
  sendAll(messages: RunnerMessage[]): void {
    for (const message of messages) {
      if (message.type === 'file-failed') this.failures++;
      if (message.type === 'result' && message.status === 'failed' && !message.provisional) this.failures++;
    }
    appendFileSync(this.descriptor, messages.map((message) => `${JSON.stringify(message)}\n`).join(''));
  }

  /** For a failure that belongs to no one test. */
  failFile(file: string, error: RunnerError): void {
    this.send({ type: 'file-failed', file, error });
  }

  refuse(file: string, error: FileError): void {
    this.failFile(file, { assertion: false, ...error });
    this.send({ type: 'done', file });
  }

  async building<Built>(build: () => Promise<Built>): Promise<Built> {
    const timer = setInterval(() => this.send({ type: 'building' }), heartbeatMs);
    this.send({ type: 'building' });
    return build().finally(() => clearInterval(timer));
  }

  /** Gives the exit status. */
  end(): number {
    this.send({ type: 'end' });
    return Number(this.failures > 0);
  }
}

/** The whole life of a driver. */
export function drive<Details>(work: Work<Details>): Promise<void> {
  return prepareAndDrive<Details>(async () => work);
}

/** Under the daemon, `prepare` runs before the save. If it reads the project, the runner must say `readsAhead`. */
export async function prepareAndDrive<Details>(
  prepare: (job: DriverJob<Details>) => Promise<Work<Details>>,
): Promise<void> {
  const [given = '', ...files] = process.argv.slice(2);
  const job: DriverJob<Details> = JSON.parse(given);
  const report = new DriverReport(job.report);
  const work = await prepare(job);
  if (files[0] === waitFlag) return serveJob(job, work, report);
  await work(job, files, report);
  process.exitCode = report.end();
}

function serveJob<Details>(job: DriverJob<Details>, work: Work<Details>, report: DriverReport): void {
  const require = createRequire(import.meta.url);
  // The user may delete the build cache at any time.
  require('../node/sandboxed/warm.cjs').remember([job.cache], 'reloaded');
  require('../node/sandboxed/serve-jobs.cjs').serveJobs({
    async run({ tests, only = {}, details }: WarmJob) {
      selection = only;
      process.chdir(job.folder);
      process.env.PWD = job.folder;
      await work({ ...job, details: details as Details }, tests, report);
      return { code: report.end() };
    },
  });
}

/** An error is told once, also where a file is compiled twice, as a Rust library is with and without its tests. */
export function summariseErrors(errors: CompileError[]): ErrorSummary {
  const lines = new Set(errors.map(({ file, line, message }) => `${file}:${line}: ${message}`));
  return { message: [...lines].join('\n'), frames: errors.map(({ file, line }) => ({ file, line })) };
}

/** The single tests that are asked for, each as its suites and then its name. Nothing if the whole file is to run. */
export function selectedTests(file: string): string[][] | undefined {
  return selection[file];
}

export function isSelected({ file, suite, name }: TestId): boolean {
  const title = JSON.stringify([...suite, name]);
  return selection[file]?.some((one) => JSON.stringify(one) === title) ?? true;
}
