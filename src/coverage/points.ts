import type { CodeSymbol, FileModel } from '../contracts/code-model.js';
import type { Branch } from '../contracts/probes.js';
import { outermostSymbols } from '../graph/outermost.js';
import { shorten } from '../project/wording.js';
import type { Reported } from './reports/reported.js';
import type { Missed } from './survey.js';

/** One thing in a symbol that a test can reach. */
export interface Point extends Missed {
  symbol: string;
  taken: boolean;
}

const waysALine = 1000;

/** `branches` have the ids of the file alone. */
export function pointsOfBranches(branches: Branch[], isTaken: (branch: Branch) => boolean): Point[] {
  return branches.map((branch) => {
    const { id, symbol, line, kind } = branch;
    const code = shorten(branch.text, 80);
    const text = kind === 'entry' ? 'any call' : kind === 'block' ? code : `${code} is ${kind}`;
    return { id, symbol, line, text, taken: isTaken(branch) };
  });
}

/** The lines of a declaration's head run on import, so only those of its body count. */
export function pointsOfReport(model: FileModel, text: string, reported: Reported): Point[] {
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

function wasCalled({ span, body }: CodeSymbol, { functions }: Reported): boolean {
  const head = Array.from({ length: body.line - span.line + 1 }, (_, at) => functions.get(span.line + at));
  // Where a body begins on a line of its own, a function there is a nested one.
  return head.slice(0, body.line > span.line ? -1 : undefined).find((called) => called !== undefined) ?? true;
}
