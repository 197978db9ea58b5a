// Breaks a file's coverage down into points, which are branches or lines, and sums them up by symbol.

import type { CodeSymbol, FileModel } from '../contracts/code-model.js';
import type { FindComments, ReadLanguage } from '../contracts/language.js';
import type { Branch } from '../contracts/probes.js';
import { Lines } from '../graph/lines.js';
import { outermostSymbols } from '../graph/outermost.js';
import { groupBy } from '../project/collections.js';
import { shorten } from '../project/wording.js';
import type { ReportedFile } from './reports/reported.js';
import type { FileSurvey, Missed, SymbolSurvey } from './survey.js';
import type { SymbolUsage } from './usage.js';

/** One thing in a symbol that a test can reach. */
export interface Point extends Missed {
  symbol: string;
  taken: boolean;
}

const waysALine = 1000;

interface Pragma {
  line: number;
  text: string;
  from: number;
  to: number;
}

/** Such as `pragma: no cover`, `istanbul ignore else` and `c8 ignore next 3`. */
const pragma =
  /pragma:? ?no ?cover|(?:istanbul|c8|v8|node:coverage) (?:ignore (?:next(?: \d{1,6})?|if|else|file|start|stop)|disable|enable)/i;
const opensRange = /(start|disable)$/;
const closesRange = /(stop|enable)$/;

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

export function findPragmas(path: string, text: string, findComments: FindComments): Pragma[] {
  if (!pragma.test(text)) return [];
  const lines = new Lines(text);
  const rows = text.split('\n');
  const found: Pragma[] = [];
  for (const { start, end } of findComments(path, text)) {
    const words = pragma.exec(text.slice(start, Math.min(end, start + 80)))?.[0];
    if (!words || !/^(#|\/)/.test(text.charAt(start))) continue;
    const line = lines.at(start);
    if (closesRange.test(words)) {
      const open = found.findLast((one) => opensRange.test(one.text));
      if (open) open.to = Math.min(open.to, line);
      continue;
    }
    const alone = rows[line - 1]?.trim().startsWith(text.slice(start, end).split('\n')[0] ?? '');
    const hasCode = !alone || /^[^\n]*\S/.test(text.slice(end, end + 200));
    found.push({ line, text: words, ...findRange(words, hasCode ? line : lines.at(end) + 1, rows) });
  }
  return found;
}

/** `ignore if` and `ignore else` each mean one way of their condition. */
function leavesOut({ from, to, text }: Pragma, point: Missed): boolean {
  if (point.line === from && text.endsWith(' else') && point.text.endsWith(' is true')) return false;
  if (point.line === from && text.endsWith(' if') && point.text.endsWith(' is false')) return false;
  return from <= point.line && point.line <= to;
}

function findRange(words: string, from: number, rows: string[]): { from: number; to: number } {
  if (words.endsWith('file')) return { from: 1, to: rows.length };
  if (opensRange.test(words)) return { from, to: rows.length };
  const count = /\d+$/.exec(words)?.[0];
  if (count) return { from, to: from + Number(count) - 1 };
  return { from, to: words.endsWith('else') ? from : endOfBlock(rows, from) };
}

/** By indentation, which serves every language. A head may be wrapped, or stand below its decorators. */
function endOfBlock(rows: string[], from: number): number {
  const measureIndent = (row = '') => row.search(/\S/);
  const own = measureIndent(rows[from - 1]);
  let to = from;
  for (let next = rows[to]; next !== undefined; next = rows[++to]) {
    const goesOn = /^\s*[)\]]/.test(next) || rows[to - 1]?.trimStart().startsWith('@');
    if (measureIndent(next) >= 0 && measureIndent(next) <= own && !(measureIndent(next) === own && goesOn))
      break;
  }
  return to;
}
