/** Reads the Test Anything Protocol. */
import { inspect } from 'node:util';
import { Parser, type Result } from 'tap-parser';
import { failedCheck, parseFrames, type ReportedTest, withDistinctNames } from './case.js';

/** `TAP version 13` or a plan such as `1..4`. Without either, a line that starts with "ok" is only talk. */
const announcesTap = /^(?:TAP version \d+|1\.\.\d+)/m;

/** Empty if the output is no TAP. */
export function readTap(output: string): ReportedTest[] {
  if (!announcesTap.test(output)) return [];
  const cases: ReportedTest[] = [];
  const parser = new Parser();
  collect(parser, [], cases);
  parser.end(output);
  return withDistinctNames(cases);
}

/** Whether it is TAP that ends before its last test, or without saying how many there are. */
export function isCutShort(output: string): boolean {
  if (!announcesTap.test(output)) return false;
  const parser = new Parser();
  parser.end(output);
  return Boolean(parser.bailedOut) || parser.planEnd < 0 || parser.count < parser.planEnd;
}

function collect(parser: Parser, suite: string[], cases: ReportedTest[]): void {
  // tape names a test in a comment, and then lists its checks.
  let heading: string[] = [];
  /** Where the cases of a subtest begin. The line that follows them only sums them up. */
  let subtestStart: number | undefined;
  parser.on('comment', (line: string) => {
    if (suite.length === 0) heading = [line.replace(/^\s*#/, '').trim()].filter(isHeading);
  });
  parser.on('child', (child: Parser) => {
    subtestStart = cases.length;
    collect(child, [...suite, child.name], cases);
  });
  parser.on('assert', (result: Result) => {
    const inner = subtestStart === undefined ? [] : cases.slice(subtestStart);
    subtestStart = undefined;
    const isSummedUp = inner.length > 0 && (result.ok || inner.some(({ status }) => status === 'failed'));
    if (!isSummedUp) cases.push(toCase(result, [...suite, ...heading]));
  });
}

/** Other comments hold times and counts, which differ from run to run. */
function isHeading(comment: string): boolean {
  return comment !== '' && !/^Subtest\b|\d\s?m?s\b|^(tests|pass|fail|time)\b.*\d/.test(comment);
}

function toCase({ ok, name, skip, todo, diag }: Result, suite: string[]): ReportedTest {
  if (skip || todo) return { suite, name, status: 'skipped' };
  if (ok) return { suite, name, status: 'passed' };
  const { at, stack, source: _, ...said } = diag ?? {};
  const error = failedCheck(flattenDiagnostics(said).join('\n'));
  return { suite, name, status: 'failed', error: { ...error, frames: parseFrames(`${stack}\n${at}`) } };
}

/** ava nests what it has to say under `details`. */
function flattenDiagnostics(diagnostics: object): string[] {
  return Object.entries(diagnostics).flatMap(([key, value]) => {
    if (key === 'details' && typeof value === 'object' && value !== null) return flattenDiagnostics(value);
    if (value === '') return [];
    return `${key.replace(/:$/, '')}: ${typeof value === 'string' ? value : inspect(value)}`;
  });
}
