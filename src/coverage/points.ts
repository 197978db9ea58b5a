// Breaks a file's coverage down into points, which are branches or lines, and sums them up by symbol.

import type { CodeSymbol, FileModel } from '../contracts/code-model.js';
import type { ReadLanguage } from '../contracts/language.js';
import type { Branch } from '../contracts/probes.js';
import { outermostSymbols } from '../graph/outermost.js';
import { groupBy } from '../project/collections.js';
import { shorten } from '../project/wording.js';
import { findPragmas, leavesOut } from './pragmas.js';
import type { ReportedFile } from './reports/reported.js';
import type { FileSurvey, Missed, SymbolSurvey } from './survey.js';
import type { SymbolUsage } from './usage.js';

/** One thing in a symbol that a test can reach. */
export interface Point extends Missed {
  symbol: string;
  taken: boolean;
}

const waysALine = 1000;

/** Leaves out what a pragma excuses. */
export async function surveySymbols(
  language: ReadLanguage,
  model: FileModel,
  text: string,
  points: Point[],
  usage: SymbolUsage,
): Promise<Pick<FileSurvey, 'symbols' | 'pragmas'>> {
  const pragmas = findPragmas(model.path, text, await language.comments());
  const counting = points.filter((point) => !pragmas.some((pragma) => leavesOut(pragma, point)));
  const bySymbol = groupBy(counting, ({ symbol }) => symbol);
  const outermost = outermostSymbols(model);
  const symbols: SymbolSurvey[] = [];
  for (const symbol of outermost) {
    const own = bySymbol.get(symbol.name);
    if (!own || symbol.stub) continue;
    const missed = own.filter(({ taken }) => !taken).map(({ id, line, text }) => ({ id, line, text }));
    const callers = usage.callers(
      symbol.role === 'constructor' ? { ...symbol, name: symbol.parent ?? '' } : symbol,
    );
    symbols.push({ name: symbol.name, line: symbol.span.line, total: own.length, missed, callers });
  }
  const findSymbol = (line: number) =>
    outermost.findLast(({ span }) => span.line <= line && line <= span.endLine);
  return {
    symbols,
    pragmas: pragmas.map(({ line, from, text }) => ({ line, symbol: findSymbol(from)?.name ?? '', text })),
  };
}

/** The ids of the branches count from this file's first. */
export async function listBranchPoints(
  language: ReadLanguage,
  model: FileModel,
  text: string,
  isTaken: (branch: Branch) => boolean,
): Promise<Point[]> {
  const probes = await language.probes();
  const { branches } = probes.instrument(model.path, text, outermostSymbols(model), { firstBranch: 0 });
  return branches.map((branch) => {
    const { id, symbol, line } = branch;
    return { id, symbol, line, text: describeBranch(branch), taken: isTaken(branch) };
  });
}

function describeBranch({ kind, text }: Branch): string {
  if (kind === 'entry') return 'any call';
  const code = shorten(text, 80);
  return kind === 'block' ? code : `${code} is ${kind}`;
}

/** The lines of a declaration's head run on import, so only those of its body count. */
export function listReportedPoints(model: FileModel, text: string, reported: ReportedFile): Point[] {
  const rows = text.split('\n');
  const functions = outermostSymbols(model).filter(({ kind }) => kind !== 'class');
  return functions.flatMap((symbol) => {
    const points: Point[] = [];
    const called = wasCalled(symbol, reported);
    const { span, body } = symbol;
    for (let line = body.line; line <= body.endLine; line++) {
      const ran = line === span.line && line < span.endLine ? undefined : reported.lines.get(line);
      const code = shorten(rows[line - 1]?.trim() ?? '', 80);
      const add = (way: number, words: string, taken: boolean) =>
        points.push({
          id: line * waysALine + way,
          symbol: symbol.name,
          line,
          text: words,
          taken: taken && called,
        });
      if (ran !== undefined) add(0, code, ran);
      for (const [way, taken] of reported.branches.get(line)?.entries() ?? [])
        add(way + 1, ran === false ? code : `one way of ${code}`, taken);
    }
    return points;
  });
}

function wasCalled({ span, body }: CodeSymbol, { functions }: ReportedFile): boolean {
  const head = Array.from({ length: body.line - span.line + 1 }, (_, at) => functions.get(span.line + at));
  // Where a body begins on a line of its own, a function there is a nested one.
  return head.slice(0, body.line > span.line ? -1 : undefined).find((called) => called !== undefined) ?? true;
}
