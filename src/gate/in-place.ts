// Tries candidates in the file that they would be written to.

import { basename } from 'node:path';
import type { SourceContext } from '../analyse/source-context.js';
import type { Candidate } from '../contracts/generator.js';
import { type Failure, isFileFailure, type TestResult } from '../contracts/results.js';
import type { TypeProblem } from '../contracts/runner.js';
import type { FoundTest } from '../contracts/test-syntax.js';
import { groupBy } from '../project/collections.js';
import { GhostError } from '../project/error.js';
import { mockedSiblingFile } from '../project/ghost-files.js';
import { shorten } from '../project/wording.js';
import { hashModuleMocks, listPassedNames, runInTrialFiles } from '../runners/try-out.js';
import { readSuiteFile } from '../suite/change-suite.js';
import { applyAndFormat, requireSuiteFile, type TestToMark } from '../suite/changed-text.js';
import { readMarker } from '../suite/marker.js';
import type { OwnTest } from '../suite/suite.js';
import { notCollected } from './collection.js';

/** A test file as it would be written, and the candidates as they stand in it. */
export interface PlacedTests {
  path: string;
  text: string;
  remove: OwnTest[];
  tests: Map<Candidate, FoundTest>;
  /** What the type checker said of each candidate that is left out. */
  typeErrors?: Map<Candidate, string>;
}

export const toTestToMark = ({ test, symbol, basis, accepted }: Candidate): TestToMark => ({
  test,
  symbol: symbol.name,
  basis,
  accepted,
});

export async function draftFile(
  context: SourceContext,
  path: string,
  candidates: Candidate[],
  remove: OwnTest[],
): Promise<PlacedTests> {
  const before = await readSuiteFile(context, path);
  const { text } = await applyAndFormat(context, path, before.text, {
    add: candidates.map(toTestToMark),
    remove,
  });
  const staying = before.tests.filter(({ code }) => !remove.some(({ test }) => test.code === code));
  const added = requireSuiteFile(context, path, text).tests.filter(
    ({ name }) => !staying.some((old) => old.name === name),
  );
  const tests = new Map<Candidate, FoundTest>();
  // Tests stand in the order of the source, and those of one symbol in the order given.
  const bySymbol = groupBy(added, ({ comment }) => readMarker(comment)?.symbol);
  for (const candidate of candidates) {
    const test = bySymbol.get(candidate.symbol.name)?.shift();
    if (test) tests.set(candidate, test);
  }
  return { path, text, remove, tests };
}

/** Leaves out the candidates that the project's type checker would refuse. */
export async function placeInFile(
  context: SourceContext,
  path: string,
  candidates: Candidate[],
  remove: OwnTest[],
): Promise<PlacedTests> {
  const { text, tests } = await draftFile(context, path, candidates, remove);
  if (tests.size === 0) return { path, text, remove, tests };

  const lines = text.split('\n');
  const oldLines = new Set((await readSuiteFile(context, path)).text.split('\n'));
  const style = await context.runEnvironment.toolchain.houseStyle?.();
  const errors = (await style?.typeErrors(context.runEnvironment, path, text)) ?? [];
  const refused = matchProblems(tests, errors);
  if (refused.size > 0) {
    const sound = candidates.filter((candidate) => !refused.has(candidate));
    const placed = await placeInFile(context, path, sound, remove);
    return { ...placed, typeErrors: new Map([...refused, ...(placed.typeErrors ?? [])]) };
  }
  const inImports = errors.find(({ line }) => !oldLines.has(lines[line - 1] ?? ''));
  if (!inImports) return { path, text, remove, tests };
  throw new GhostError(
    'type-check',
    `${path} would fail the project's type check, so Ghost wrote no tests there: ${inImports.message}\nExclude Ghost's test files from the check, or set [tests] output_dir to a folder outside it.`,
  );
}

/** The candidates whose lines the runner names in refusing their file, as ts-jest does whatever tsconfig.json covers, with its words. */
export function findUncompiled({ path, tests }: PlacedTests, run: TestResult[]): Map<Candidate, string> {
  const failed = run.filter(isFileFailure).find(({ file }) => file === path);
  const [, ...places] = failed?.outcome.failure.message.split(`${basename(path)}:`) ?? [];
  const problems = places.map((place) => ({
    line: Number.parseInt(place, 10),
    message: place.replace(/^[\d:\s-]+/, ''),
  }));
  return matchProblems(tests, problems);
}

/** The first line of the first problem in each test that has one. */
function matchProblems(tests: PlacedTests['tests'], problems: TypeProblem[]): Map<Candidate, string> {
  const matched = new Map<Candidate, string>();
  for (const [candidate, test] of tests) {
    const problem = problems.find(({ line }) => holdsLine(test, line));
    if (problem) matched.set(candidate, shorten(problem.message.split('\n')[0] ?? '', 240));
  }
  return matched;
}

/** How the candidate failed in the file that it would be written to, or how that file did. */
export function findFailureInFile(
  files: PlacedTests[],
  candidate: Candidate,
  run: TestResult[],
): Failure | undefined {
  const placed = files.find(({ tests }) => tests.has(candidate));
  const name = placed?.tests.get(candidate)?.name;
  const outcome = run.find(
    (result) => result.file === placed?.path && (isFileFailure(result) || result.name === name),
  )?.outcome;
  return outcome?.status === 'failed' ? outcome.failure : undefined;
}

function holdsLine({ line, code }: FoundTest, at: number): boolean {
  return line <= at && at < line + code.split('\n').length;
}

/** The candidates that passed in their file. If it did not load, halves of them are tried until the culprit is out. */
export async function keepPassingInFile(
  context: SourceContext,
  { path, remove, tests }: PlacedTests,
  run: TestResult[],
): Promise<Candidate[]> {
  const results = run.filter(({ file }) => file === path);
  const candidates = [...tests.keys()];
  if (results.length === 0 && candidates.length > 0) throw notCollected(context, path);
  const passed = listPassedNames(results);
  if (!results.some(isFileFailure))
    return candidates.filter((candidate) => passed.has(tests.get(candidate)?.name ?? ''));
  if (candidates.length <= 1) return [];
  const fitting: Candidate[] = [];
  const half = Math.ceil(candidates.length / 2);
  for (const part of [candidates.slice(0, half), candidates.slice(half)]) {
    const placed = await placeInFile(context, path, part, remove);
    const { beside } = await runInTrialFiles(context, [], { beside: new Map([[path, placed.text]]) });
    fitting.push(...(await keepPassingInFile(context, placed, beside)));
  }
  return fitting;
}

/** A module mock changes every test in its file, so tests with the same mocks share a file of their own. */
export function chooseTestFile(
  { syntax, placement }: Pick<SourceContext, 'syntax' | 'placement'>,
  { test }: Pick<Candidate, 'test'>,
): string {
  const key = hashModuleMocks(syntax, test);
  return key ? mockedSiblingFile(placement.testFile, key) : placement.testFile;
}
