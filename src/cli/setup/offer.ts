// The end of `ghost init`: lists the riskiest files, and offers to write tests for them.

import { join } from 'node:path';
import { riskiestFiles } from '../../coverage/risk.js';
import type { Session } from '../../pipeline/session.js';
import { takeSurvey } from '../../pipeline/survey/take-survey.js';
import { printLine, printStyled } from '../../report/print.js';
import { renderTable } from '../../report/render-gaps.js';
import { currentStyle } from '../../report/terminal-style.js';
import type { CommonFlags } from '../parse-arguments.js';
import { canAsk, confirm } from '../terminal.js';
import { runLanes } from '../with-output.js';

export interface Riskiest {
  files: { file: string; risk: number; symbols: string[] }[];
  isGuessed: boolean;
}

const shownFiles = 7;

/** Runs none of the project's code: a whole suite can take long. */
export async function findRiskiest(session: Session): Promise<Riskiest> {
  const { files } = await takeSurvey(session, { reports: 'fresh', run: false });
  return {
    files: riskiestFiles(files)
      .slice(0, shownFiles)
      .map(({ file, risk, gaps }) => ({
        file,
        risk: Math.round(risk),
        symbols: gaps.map(({ name }) => name),
      })),
    isGuessed: files.some(({ source }) => source === 'graph'),
  };
}

export async function offerToCover(
  root: string,
  { files, isGuessed }: Riskiest,
  flags: CommonFlags & { yes?: boolean },
): Promise<0 | 1 | 2> {
  if (files.length === 0) {
    printLine('Next, run `ghost watch` and save a file, or `ghost generate FILE` to write tests now.');
    return 0;
  }
  const rows = files.map(({ file, risk, symbols }) => [
    String(risk),
    file,
    symbols.slice(0, 2).join(', ') + (symbols.length > 2 ? ` and ${symbols.length - 2} more` : ''),
  ]);
  printLine(
    `The riskiest files${isGuessed ? ', going by the graph; `ghost scan` measures coverage' : ''}:\n`,
  );
  printStyled(`${renderTable(['risk', 'file', 'gaps'], rows, currentStyle())}\n`);
  if (!flags.yes && canAsk(flags) && (await confirm('Write tests for them now?'))) {
    const paths = files.map(({ file }) => join(root, file));
    return runLanes(paths, flags, { backfill: {} });
  }
  printLine(
    `To cover them, run \`ghost generate --all --limit ${files.length}\`. \`ghost watch\` checks each save.`,
  );
  return 0;
}
