// What every driver does in the sandbox: it reads its job, and reports in `RunnerMessage`s.
import { appendFileSync, openSync, readFileSync } from 'node:fs';
import type { TestId } from '../../contracts/results.js';
import type { RunnerError, RunnerMessage, SingleTests } from '../process/runner-message.js';

/** What `driverRunner` hands to a driver. Paths are absolute, as the sandbox shows them. */
export interface DriverJob<Details> {
  root: string;
  /** The project's build cache. Other runs use it at the same time. */
  cache: string;
  report: string;
  details: Details;
}

const heartbeatMs = 1000;
const selectionFile = process.env.GHOST_ONLY;
const selection: SingleTests = selectionFile ? JSON.parse(readFileSync(selectionFile, 'utf8')) : {};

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
    if (message.type === 'file-failed') this.failures++;
    if (message.type === 'result' && message.status === 'failed' && !message.provisional) this.failures++;
    appendFileSync(this.descriptor, `${JSON.stringify(message)}\n`);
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

  end(): void {
    this.send({ type: 'end' });
    process.exitCode = Number(this.failures > 0);
  }
}

/** The whole life of a driver. */
export async function drive<Details>(
  work: (job: DriverJob<Details>, files: string[], report: DriverReport) => Promise<void>,
): Promise<void> {
  const [given = '', ...files] = process.argv.slice(2);
  const job: DriverJob<Details> = JSON.parse(given);
  const report = new DriverReport(job.report);
  await work(job, files, report);
  report.end();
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
