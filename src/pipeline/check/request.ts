// What the check lane is asked to do, and the baseline that follows from it.

import type { CodeIndex } from '../../analyse/code-index.js';
import type { EventOf } from '../../contracts/events.js';
import type { FailingTest } from '../../contracts/finding.js';
import type { Baseline } from '../../judge/baseline/baseline.js';
import { checkBaseline, pullRequestBaseline, saveBaseline } from '../../judge/baseline/baseline.js';
import { readSnapshot } from '../../state/snapshots.js';

export interface CheckRequest {
  /** Each file with the files that depend on it. */
  changed: Map<string, string[]>;
  /** What the saved files held before. */
  previous?: Map<string, Buffer>;
  /** The names of the symbols that were edited, and of those in their files that use them. */
  symbols?: string[];
  /** By file, the names of the symbols whose own code a save changed. */
  edited?: Map<string, string[]>;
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
  /** Nobody saved these files: git has been at work, or Ghost has just started. */
  isRecheck?: boolean;
  /** The tests of a symbol that is back may be written to their file, as they are by default for `generate`. */
  mayRestore?: boolean;
  /** The tests of closed findings whose code is back. */
  returned?: FailingTest[];
  /** For a save: whether somebody, such as an agent, now waits for the end of this check. */
  isAwaited?(): boolean;
  /** For a save whose edits passing tests have run: hears their counts while the deeper comparison of versions goes on. */
  onFirstAnswer?(counts: EventOf<'checked'>[]): void;
  signal?: AbortSignal;
}

/** One run of the check lane: what each of its stages goes by. */
export interface Check extends CheckRequest {
  baseline: Baseline;
  /** The failing tests of the findings that were open when it began. */
  known: FailingTest[];
  /** Resolves once the saved versions are noted. Until then nothing else may change their last good versions. */
  noting?: Promise<void>;
}

export function chooseBaseline(root: string, index: CodeIndex, request: CheckRequest): Baseline {
  const { occasion, since, asSaved, changed, previous } = request;
  const change = { root, index, changed, previous };
  if (occasion === 'save') return saveBaseline(change);
  if (occasion === 'check' && since) return pullRequestBaseline(change, since);
  const baseline = checkBaseline(change, { isFinal: asSaved, since });
  if (occasion === 'check' || since) return baseline;
  // Someone who asks for a file's first tests is still at work on it.
  const readVersionsToSearch = async (files: string[]) => {
    const seen: string[] = [];
    for (const file of files) if (await readSnapshot(root, file)) seen.push(file);
    return baseline.readVersions(seen);
  };
  return { ...baseline, readVersionsToSearch };
}

/** Under `check --since`, the commit against which the work is reviewed. */
export function reviewBase({ occasion, since }: CheckRequest): string | undefined {
  return occasion === 'check' ? since : undefined;
}
