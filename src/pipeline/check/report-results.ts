// Turns the results of a check into events: what passed and failed for each file, and what did not run.

import { extname } from 'node:path';
import type { CodeIndex } from '../../analyse/code-index.js';
import type { EventOf } from '../../contracts/events.js';
import type { FailingTest } from '../../contracts/finding.js';
import type { LeftOut, TestResult } from '../../contracts/results.js';
import { hasPassed, isTestOutcome } from '../../contracts/results.js';
import { isDismissed } from '../../findings/is-dismissed.js';
import { findLanguage } from '../../languages/registry.js';
import { groupBy } from '../../project/collections.js';
import { counted } from '../../project/wording.js';
import { tryFindToolchain } from '../../select/unindexed-tests.js';
import { dismissals } from '../../state/findings.js';
import type { Session } from '../session.js';

export interface SelectedByFile {
  /** For each changed file, its test files. */
  byFile: Map<string, string[]>;
  /** The same with those that were spared. */
  reached: Map<string, string[]>;
  /** The changed files that no test imports. */
  unimported: Set<string>;
  /** Some tests could not be started. */
  hasProblems: boolean;
  /** The changed files of which a test file was set aside. */
  partlyTested?: Set<string>;
}

const mostNames = 5;

/** A file that `isNamed` gets an event even if no test ran for it. */
export function countResults(
  index: CodeIndex,
  isNamed: (file: string) => boolean,
  { byFile, reached, unimported, hasProblems, partlyTested }: SelectedByFile,
  {
    results,
    leftOut,
    dismissed = [],
  }: { results: TestResult[]; leftOut: LeftOut[]; dismissed?: TestResult[] },
  ms: number,
): EventOf<'checked'>[] {
  const resultsByFile = groupBy(results, ({ file }) => file);
  const isSource = (file: string) => {
    const model = index.graph.file(file);
    return model?.test === false && model.symbols.length > 0;
  };
  const imported = [...byFile].filter(([file]) => isSource(file) && !unimported.has(file));
  const counted = new Set(imported.flatMap(([, tests]) => tests));
  // A test file is reported under its own name only if no source file stands for it, and any other file only if neither does.
  const speaksForItsTests = (file: string, tests: string[]) => {
    if (resultsByFile.has(file)) return !counted.has(file);
    return tests.some((test) => resultsByFile.has(test) && !counted.has(test) && !byFile.has(test));
  };

  const events: EventOf<'checked'>[] = [];
  for (const [file, tests] of byFile) {
    const own = tests.flatMap((test) => resultsByFile.get(test) ?? []);
    if (own.length === 0 && (!isNamed(file) || hasProblems)) continue;
    if (!isNamed(file) && !isSource(file) && !speaksForItsTests(file, tests)) continue;
    const isPartial =
      partlyTested?.has(file) ||
      leftOut.some((one) => one.file === file || (!one.excused && tests.includes(one.file)));
    events.push({
      type: 'checked',
      file,
      passed: own.filter(hasPassed).length,
      ...countFailures(own, dismissed),
      spared: (reached.get(file)?.length ?? 0) - tests.length,
      ...(unimported.has(file) && { unimported: true }),
      ...(isPartial && { partial: true }),
      ms,
    });
  }
  return events;
}

/** The failed results of Ghost's own tests that the user has asked to hear no more of. */
export async function findDismissed(
  root: string,
  { results, failing }: { results: TestResult[]; failing: FailingTest[] },
): Promise<TestResult[]> {
  const own = failing.filter(({ basis }) => basis);
  const all = own.length > 0 ? await dismissals.all(root) : [];
  const silenced = own.filter((failingTest) => isDismissed(failingTest, all));
  return results
    .filter(isTestOutcome)
    .filter(({ outcome }) => outcome.status === 'failed')
    .filter(({ file, name }) => silenced.some((one) => one.testFile === file && one.name === name));
}

export function countFailures(
  results: TestResult[],
  dismissed: TestResult[],
): { failed: number; dismissed?: number } {
  const failed = results.filter(({ outcome }) => outcome.status === 'failed');
  const silent = failed.filter((result) => dismissed.includes(result)).length;
  return { failed: failed.length - silent, ...(silent > 0 && { dismissed: silent }) };
}

/** Says which tests were needed and did not run. Gives those that the project's own test command would have run. */
export async function reportLeftOut(
  session: Session,
  leftOut: LeftOut[],
  results: TestResult[],
): Promise<LeftOut[]> {
  const furtherRuns = leftOut.filter(({ isFurtherRun }) => isFurtherRun);
  // A project may have every one of its test files checked for types too.
  for (const [reason, alike] of groupBy(furtherRuns, (one) => one.reason)) {
    const others = alike.length > 1 ? `\nThe same goes for ${counted(alike.length - 1, 'more file')}.` : '';
    for (const [at, { file }] of alike.entries())
      session.emit({ type: 'skipped', file, reason: at === 0 ? reason + others : reason, quiet: at > 0 });
  }
  for (const { file, reason, excused } of leftOut.filter(({ isFurtherRun }) => !isFurtherRun)) {
    const names = excused ? [] : await listUnrunTests(session, file, results);
    const rest = names.length > mostNames ? ` and ${names.length - mostNames} more` : '';
    const list = names.length > 0 ? `\nNot run: ${names.slice(0, mostNames).join(', ')}${rest}.` : '';
    session.emit({ type: 'skipped', file, reason: reason + list, quiet: false });
  }
  return leftOut.filter(({ excused }) => !excused);
}

/** As far as they can be read off the file. */
async function listUnrunTests(
  { project, index }: Session,
  file: string,
  results: TestResult[],
): Promise<string[]> {
  const syntax = await findLanguage(file)?.testSyntax();
  const toolchain = await tryFindToolchain(project, file);
  if (!syntax || !toolchain || !index.graph.file(file)?.test) return [];
  const dialect = { framework: toolchain.framework, extension: extname(file) };
  const text = index.text(file) ?? '';
  const written = [...(syntax.list(text, dialect) ?? []), ...(syntax.listGrouped?.(text, dialect) ?? [])];
  const ran = results.filter(isTestOutcome).filter((result) => result.file === file);
  // A test with parameters runs under a longer name.
  const hasRun = (name: string) =>
    ran.some((result) => result.name === name || result.name.startsWith(`${name}[`));
  return written.map(({ name }) => name).filter((name) => !hasRun(name));
}
