// Ranks the gaps in coverage by how much a fault there could cost.
import { splitWords } from '../graph/words.js';
import type { FileSurvey, SymbolSurvey } from './survey.js';

export interface CoverageGap extends SymbolSurvey {
  file: string;
  /** `untested`: no test enters it. */
  state: 'untested' | 'partial';
  churn: number;
  /** The word in its name or path that makes a fault costly. */
  sensitive?: string;
  risk: number;
}

export interface RiskyFile {
  file: string;
  risk: number;
  gaps: CoverageGap[];
}

/** A word about money or access, such as `refunds`, `authorize` and `encrypted`. */
const sensitiveWord =
  /^(pay(ment|out|roll)?|billing|invoice|charge|refund|checkout|price|pricing|tax|money|wallet|auth([nz]|enticat\w+|ori[sz]\w+)?|oauth|jwt|log(in|out)|password|credential|secret|permission|security|(en|de)crypt\w*|crypto|sanitize)s?$/;
const sensitiveWeight = 3;

/** Worst first. */
export function rankGaps(files: FileSurvey[]): CoverageGap[] {
  return files
    .flatMap(findFileGaps)
    .sort((a, b) => b.risk - a.risk || compare(a.file, b.file) || a.line - b.line);
}

/** The files that have gaps, worst first. */
export function riskiestFiles(files: FileSurvey[]): RiskyFile[] {
  return files
    .map((survey) => {
      const gaps = rankGaps([survey]);
      return { file: survey.file, gaps, risk: gaps.reduce((sum, { risk }) => sum + risk, 0) };
    })
    .filter(({ gaps }) => gaps.length > 0)
    .sort((a, b) => b.risk - a.risk || compare(a.file, b.file));
}

/** Callers and commits count by their logarithm, so that neither can outweigh what is uncovered. */
function findFileGaps({ file, churn, symbols }: FileSurvey): CoverageGap[] {
  return symbols
    .filter(({ missed }) => missed.length > 0)
    .map((symbol) => {
      const { name, total, missed, callers } = symbol;
      const sensitive = [name, ...file.split('/')]
        .flatMap(splitWords)
        .find((word) => sensitiveWord.test(word));
      const weight = (1 + Math.log2(1 + callers)) * (1 + Math.log2(1 + churn) / 2);
      const risk = Math.round(10 * missed.length * weight * (sensitive ? sensitiveWeight : 1)) / 10;
      const state = missed.length === total ? 'untested' : 'partial';
      return { file, ...symbol, state, churn, ...(sensitive && { sensitive }), risk };
    });
}

const compare = (a: string, b: string): number => (a < b ? -1 : Number(a > b));
