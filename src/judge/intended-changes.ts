// Tells a change of behaviour that the author meant from one that nobody did.
import MagicString from 'magic-string';
import type { CodeIndex } from '../analyse/code-index.js';
import { type SourceContext, withLayer } from '../analyse/source-context.js';
import { type Declaration, isSymbol } from '../contracts/code-model.js';
import type { FailingTest } from '../contracts/finding.js';
import { isFileFailure, isTestOutcome, resultKey, type TestResult } from '../contracts/results.js';
import type { Layer } from '../contracts/sandbox.js';
import type { Versions } from '../contracts/versions.js';
import { listTransitiveUses } from '../graph/callees.js';
import { listDeclarations } from '../graph/diff.js';
import { runTests } from '../runners/run-tests.js';
import { findTestedSource, parseSuiteFile, type SuiteFile } from '../suite/suite.js';
import { toLayer } from './baseline/versions.js';

export interface FoundChange {
  symbol: Declaration;
  failingTest: FailingTest;
}

/**
 * A test that passes now, and fails once a symbol's change is undone, says that the change was meant. These are the
 * differences for which none of `results`, which passed, says so.
 */
export async function dropIntendedChanges(
  context: SourceContext,
  versions: Versions,
  differences: FoundChange[],
  results: TestResult[],
): Promise<FailingTest[]> {
  if (differences.length === 0) return [];
  const passing = results.filter(matchDeliberate(context));
  const onOld = await findBrokenTests(context, toLayer(versions), passing);
  const failingTests: FailingTest[] = [];
  for (const { symbol, failingTest } of differences) {
    const layer = onOld.length > 0 ? undoOneChange(context.index, versions, symbol) : undefined;
    const alone = layer && (await findBrokenTests(context, layer, passing));
    const failures = !alone || alone.some(isFileFailure) ? onOld : alone;
    // Ghost's tests stand for `ghost accept`, which takes no bug.
    const vouches = ({ file, kind }: TestResult) =>
      kind === 'test' && (failingTest.verdict === 'changed' || !findTestedSource(context.index, file));
    if (!failures.some(vouches)) failingTests.push(failingTest);
  }
  return failingTests;
}

/** Gives a test of whether a person stands behind what a test expects. Ghost's own only repeat what the code gave. */
function matchDeliberate(context: SourceContext): (result: TestResult) => boolean {
  const { index } = context;
  const suites = new Map<string, SuiteFile | undefined>();
  return (result) => {
    const { file } = result;
    if (!findTestedSource(index, file)) return true;
    if (result.kind !== 'test') return false;
    if (!suites.has(file)) suites.set(file, parseSuiteFile(context, file, index.text(file) ?? ''));
    const suite = suites.get(file);
    const own = suite?.own.find(({ test }) => test.name === result.name);
    if (own) return own.accepted === true || own.basis === 'stated';
    return suite?.tests.some(({ name }) => name === result.name) ?? false;
  };
}

async function findBrokenTests(
  { runEnvironment }: SourceContext,
  layer: Layer,
  passing: TestResult[],
): Promise<TestResult[]> {
  const files = [...new Set(passing.map(({ file }) => file))].filter((file) =>
    runEnvironment.toolchain.runner.collects(file),
  );
  const only = passing.filter(isTestOutcome);
  const run = await runTests(withLayer(runEnvironment, layer), files, { asWritten: true, only });
  const titles = new Set(passing.map(resultKey));
  return (run.status === 'ran' ? run.results : []).filter(
    (result) =>
      result.outcome.status === 'failed' && (isFileFailure(result) || titles.has(resultKey(result))),
  );
}

/**
 * Today's code, with the symbol and what it uses as they were. On the whole of the old code the test of any other
 * new work fails too, and would excuse this change. Nothing if there is no other work.
 */
function undoOneChange(index: CodeIndex, versions: Versions, symbol: Declaration): Layer | undefined {
  const owners = isSymbol(symbol) ? [symbol.name, symbol.parent] : [];
  const constructors = (index.graph.file(symbol.file)?.symbols ?? []).filter(
    ({ role, parent }) => role === 'constructor' && owners.includes(parent),
  );
  const used = [symbol, ...constructors].flatMap((start) => listTransitiveUses(index.graph, start));
  const layer = new Map<string, string>();
  let hasOtherWork = false;
  for (const [file, { model, text }] of versions) {
    const old = new Map(listDeclarations(model).map((one) => [one.name, one]));
    const undone = new MagicString(index.text(file) ?? '');
    let end = 0;
    for (const { name, span, codeHash } of listDeclarations(index.graph.file(file))) {
      const was = old.get(name);
      if (was?.codeHash === codeHash || span.start < end) continue;
      if (was && used.some((one) => one.file === file && one.name === name)) {
        undone.overwrite(span.start, span.end, text.slice(was.span.start, was.span.end));
        end = span.end;
      } else {
        hasOtherWork = true;
      }
    }
    if (undone.hasChanged()) layer.set(file, undone.toString());
  }
  return hasOtherWork && layer.size > 0 ? layer : undefined;
}
