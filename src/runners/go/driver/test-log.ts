// Reads what a Go test program prints.
import { resolve } from 'node:path';
import type { RunnerError } from '../../process/runner-message.js';

/** Under `-test.v=test2json`, the lines that the testing package itself prints begin with ^V. */
const framing = /\p{Cc}(?:=== (RUN|NAME|CONT|PAUSE) +(\S*)|\s*--- (PASS|FAIL|SKIP): (\S+))/u;
const lastWord = /\p{Cc}(?:PASS|FAIL)$/u;
const unexplained = 'The test failed.';
const maxLines = 400;
const statuses = { PASS: 'passed', FAIL: 'failed', SKIP: 'skipped' } as const;

interface Listener {
  /** The test, or one of its subtests, begins or goes on. */
  onStart(name: string): void;
  /** A parallel test waits for its turn. */
  onPause?(name: string): void;
  onEnd(name: string): void;
}

export const testFlags = (names: string[]): string[] => [
  '-test.v=test2json',
  '-test.paniconexit0',
  `-test.run=^(${names.join('|')})$`,
];

/** Follows one process. A subtest counts as the test around it. */
export class TestLog {
  readonly ended = new Map<string, 'passed' | 'failed' | 'skipped'>();
  /** The test that was last heard of. */
  current = '';
  /** The testing package got to its end. */
  isThrough = false;
  private readonly printed = new Map<string, string[]>();
  private afterTests: string[] = [];

  constructor(
    private readonly cwd: string,
    private readonly listener: Listener,
  ) {}

  read(line: string): void {
    const [, event, started = '', status, finished] = framing.exec(line) ?? [];
    this.isThrough ||= lastWord.test(line);
    if (event || status) this.afterTests = [];
    else if (this.afterTests.length < maxLines) this.afterTests.push(line.slice(0, 1000));
    if (event) this.current = started.split('/')[0] || this.current;
    else if (!status) this.printed.get(this.current)?.push(line.slice(0, 1000));
    if (event && !this.printed.has(this.current)) this.printed.set(this.current, []);
    if (event === 'RUN' || event === 'CONT') this.listener.onStart(this.current);
    if (event === 'PAUSE' && started === this.current) this.listener.onPause?.(started);
    if (!status || !finished || !this.printed.has(finished)) return;
    this.current = finished;
    // A package and its external tests can each have a test of this name.
    if (this.ended.get(finished) !== 'failed')
      this.ended.set(finished, statuses[status as keyof typeof statuses]);
    this.listener.onEnd(finished);
  }

  /** Every test that began has ended, and none has failed. */
  get havePassed(): boolean {
    return [...this.printed.keys()].every(
      (name) => this.ended.has(name) && this.ended.get(name) !== 'failed',
    );
  }

  get hasPanic(): boolean {
    return [...this.ended.keys()].some((name) =>
      this.printed.get(name)?.some((line) => line.startsWith('panic: ')),
    );
  }

  /** A test that has not ended has failed. */
  describe(name: string): { status: 'passed' | 'failed' | 'skipped'; error?: RunnerError } {
    const status = this.ended.get(name) ?? 'failed';
    if (status !== 'failed') return { status };
    return { status, error: parseFailure(this.printed.get(name) ?? [], this.cwd) };
  }

  /** As in `init` or in TestMain: before the first test, or after the last has passed. */
  describeFailureOutsideTests(): RunnerError {
    const error = parseFailure(this.afterTests, this.cwd);
    if (error.type) return error;
    const said = error.message === unexplained ? '' : `\n${error.message}`;
    return {
      ...error,
      assertion: false,
      message: `\`go test\` fails outside any test, as in TestMain.${said}`,
    };
  }
}

function parseFailure(printed: string[], cwd: string): RunnerError {
  const lines = printed
    .map((line) => line.replace(/[^\P{Cc}\t]/gu, ''))
    .filter((line) => !/^(FAIL|PASS|)$/.test(line));
  const died = lines.findIndex((line) => /^(panic|fatal error): /.test(line));
  const places = died < 0 ? /^\s+([^\s:]+\.go):(\d+): / : /^\t(\/.*\.go):(\d+)/;
  const frames = lines.slice(Math.max(0, died), died + maxLines).flatMap((line) => {
    const [, file, number] = places.exec(line) ?? [];
    return file ? [{ file: resolve(cwd, file), line: Number(number) }] : [];
  });
  if (died >= 0) {
    const message = lines[died]?.replace(/^panic: | \[recovered.*/g, '') ?? '';
    return { assertion: false, type: 'panic', message, frames };
  }
  const message = lines
    .slice(0, 60)
    .map((line) => line.replace(places, '').trim())
    .join('\n');
  return { assertion: true, message: message || unexplained, frames };
}
