// The flags that `ghost scan` and `ghost report` share, and the coverage history that they keep.

import { recordCoverage, type Trend } from '../coverage/history.js';
import type { Survey } from '../coverage/survey.js';
import type { SurveyRequest } from '../pipeline/survey/take-survey.js';
import { headCommit } from '../project/git.js';
import { counted } from '../project/wording.js';
import { printProblem } from '../report/print.js';
import { formatPercent } from '../report/render-gaps.js';
import { historyPath } from '../state/coverage-run.js';
import { prepareStateFolder } from '../state/state-folder.js';
import type { CommonFlags } from './parse-arguments.js';

export interface CoverageFlags extends CommonFlags {
  coverage?: string[];
  run: boolean;
  maxDrop?: number;
  history?: string;
}

export function readSurveyFlags({ coverage, run }: CoverageFlags): SurveyRequest {
  return { reports: coverage ?? 'fresh', run };
}

export async function recordTrend(
  root: string,
  survey: Survey,
  { history, maxDrop }: CoverageFlags,
): Promise<Trend> {
  await prepareStateFolder(root);
  return recordCoverage(history ?? historyPath(root), survey, { commit: await headCommit(root), maxDrop });
}

/** Says so if `--max-drop` was passed, or had nothing to go by. */
export function fellTooFar({ entries, previous, drop, refused }: Trend, flags: CoverageFlags): boolean {
  if (flags.maxDrop !== undefined && !previous) {
    const message =
      'There is no earlier coverage for --max-drop to compare with.\nIn CI, keep the file of --history from one run to the next.';
    printProblem(flags, { type: 'notice', message });
  }
  const now = entries.at(-1);
  if (!refused || !previous || !now) return false;
  const message = `Coverage fell by ${counted(drop, 'point')}, from ${formatPercent(previous)} to ${formatPercent(now)}, and --max-drop allows ${flags.maxDrop}.\n\`ghost generate --all\` writes tests for the gaps.`;
  printProblem(flags, { type: 'error', code: 'coverage-drop', message });
  return true;
}
