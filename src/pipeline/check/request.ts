export interface CheckRequest {
  /** Each file with the files that depend on it. */
  changed: Map<string, string[]>;
  /** What the saved files held before. */
  previous?: Map<string, Buffer>;
  /** The names of the symbols that were edited. */
  symbols?: string[];
  /** Hears of one test file for each runner, and of one of Ghost's own. */
  onSelected?(testFiles: string[]): void;
  /** `save` and `generate` may drop a flaky test of Ghost's; `check` writes no test file. */
  occasion: 'save' | 'generate' | 'check';
  /** Which of the files get a `checked` event even if no test ran for them. */
  named: (file: string) => boolean;
  /** The commit to compare with, in place of the last good version. */
  since?: string;
  /** Under `ghost check`, whose status speaks for the files on disk: none is taken for work in progress. */
  asSaved?: boolean;
  /** `changed` is the whole project, so every test runs anyway. */
  isWhole?: boolean;
  /** For a save: whether somebody, such as an agent, now waits for the end of this check. */
  isAwaited?(): boolean;
  signal?: AbortSignal;
}

/** Under `check --since`, the commit against which the work is reviewed. */
export function reviewBase({ occasion, since }: CheckRequest): string | undefined {
  return occasion === 'check' ? since : undefined;
}
