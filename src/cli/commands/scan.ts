// `ghost scan`: lists untested code, riskiest first.

import { rankGaps } from '../../coverage/risk.js';
import { describeMeasure, sumCoverage } from '../../coverage/survey.js';
import { findLanguage } from '../../languages/registry.js';
import { takeSurvey } from '../../pipeline/survey/take-survey.js';
import { GhostError } from '../../project/error.js';
import { counted } from '../../project/wording.js';
import { printJson, printLine, printStyled } from '../../report/print.js';
import { describeCoverage, describeTrend, renderGaps } from '../../report/render-gaps.js';
import { currentStyle } from '../../report/terminal-style.js';
import { selectFiles } from '../../select/select-files.js';
import { type CoverageFlags, fellTooFar, readSurveyFlags, recordTrend } from '../coverage-flags.js';
import { loadProjectForPaths } from '../with-output.js';
import { withSession } from '../with-session.js';

const usualLimit = 25;

export async function run(paths: string[], flags: CoverageFlags & { limit?: number }): Promise<0 | 1> {
  if (paths.length > 0 && (flags.maxDrop ?? flags.history) !== undefined)
    throw new GhostError(
      'usage',
      'The coverage history is that of the whole project.\nLeave out the paths, or --max-drop and --history.',
    );
  const project = await loadProjectForPaths(paths);
  const survey = await withSession(project, flags, async (session, signal) => {
    const { files } = await selectFiles(session, paths);
    return takeSurvey(session, { ...readSurveyFlags(flags), files, narrows: true, signal });
  });
  const { files, notes } = survey;
  const trend = survey.isWhole ? await recordTrend(project.root, survey, flags) : undefined;
  const gaps = rankGaps(files);
  const untested = gaps.filter(({ state }) => state === 'untested').length;
  const partial = gaps.length - untested;
  if (flags.json) {
    for (const { name, ...gap } of gaps.slice(0, flags.limit))
      printJson({ type: 'gap', symbol: name, ...gap });
    printJson({
      type: 'coverage',
      source: describeMeasure(files),
      ...sumCoverage(files),
      untested,
      partial,
      previous: trend?.previous?.percent,
      notes,
    });
  } else if (files.length === 0) {
    printLine('There is no function or class here that could have tests.');
    for (const note of notes) printLine(note);
  } else {
    const shown = gaps.slice(0, flags.limit ?? usualLimit);
    const more = gaps.length - shown.length;
    if (shown.length > 0)
      printStyled(
        `${renderGaps(shown, currentStyle())}\n${more > 0 ? `… and ${more} more; --limit shows them\n` : ''}`,
      );
    printLine([describeCoverage(files), trend && describeTrend(trend)].filter(Boolean).join(' '));
    for (const note of notes) printLine(note);
    if (gaps.length > 0)
      printLine(
        `${counted(untested, 'symbol')} untested, ${partial} partly tested.${describeNextStep(gaps.filter(({ file }) => !findLanguage(file)).length, gaps.length)}`,
      );
  }
  return trend && fellTooFar(trend, flags) ? 1 : 0;
}

function describeNextStep(onlyRead: number, all: number): string {
  const begins = onlyRead < all ? ' `ghost generate --all` begins with the riskiest.' : '';
  return onlyRead === 0 ? begins : `${begins}\nGhost writes no tests in the language of ${onlyRead} of them.`;
}
