import { appendFileSync } from 'node:fs';
import type { RunnerError, RunnerMessage } from '../process/runner-message.js';

/** What `driverCommand` hands to a driver. Paths are absolute, as the sandbox shows them. */
export interface Job<Details> {
  root: string;
  /** The project's build cache. Other runs use it at the same time. */
  cache: string;
  report: string;
  details: Details;
}

const heartbeatMs = 1000;

export class Report {
  private hasFailure = false;

  constructor(private readonly path: string) {}

  send(message: RunnerMessage): void {
    if (message.type === 'file-failed') this.hasFailure = true;
    if (message.type === 'result' && message.status === 'failed') this.hasFailure = true;
    appendFileSync(this.path, `${JSON.stringify(message)}\n`);
  }

  /** For a failure that belongs to no one test. */
  failFile(file: string, error: RunnerError): void {
    this.send({ type: 'file-failed', file, error });
  }

  /** For a file that cannot run at all. */
  refuse(file: string, error: Omit<RunnerError, 'assertion'>): void {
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
    process.exitCode = Number(this.hasFailure);
  }
}

/** The whole life of a driver. */
export async function drive<Details>(
  work: (job: Job<Details>, files: string[], report: Report) => Promise<void>,
): Promise<void> {
  const [given = '', ...files] = process.argv.slice(2);
  const job: Job<Details> = JSON.parse(given);
  const report = new Report(job.report);
  await work(job, files, report);
  report.end();
}
