// Tries documented examples where no write lane follows.
import type { SourceContext } from '../../analyse/source-context.js';
import type { CodeSymbol, FileModel } from '../../contracts/code-model.js';
import type { UncheckedSymbol } from '../../contracts/events.js';
import type { FailingTest } from '../../contracts/finding.js';
import type { Versions } from '../../contracts/versions.js';
import { recordFindings } from '../../findings/record-findings.js';
import { mostSteps, readExamples } from '../../generate/examples/read-examples.js';
import { readSteps } from '../../generate/examples/read-steps.js';
import { tryExamples } from '../../generate/examples/try-examples.js';
import { diffFiles } from '../../graph/diff.js';
import { readVersions } from '../../judge/baseline/versions.js';
import { triageCandidates } from '../../judge/triage-candidates.js';
import { findLanguage } from '../../languages/registry.js';
import { GhostError } from '../../project/error.js';
import { shorten } from '../../project/wording.js';
import { readSuiteFile } from '../../suite/change-suite.js';
import { testKey } from '../../suite/identity.js';
import { listSuiteFiles } from '../../suite/suite.js';
import { openContext, openTarget } from '../open-context.js';
import type { Session } from '../session.js';
import { reportUnchecked, toUnchecked } from './report-unchecked.js';

interface UntriedExamples {
  context: SourceContext;
  /** Those with an example that is no test yet. */
  symbols: CodeSymbol[];
  inSuite: Set<string>;
}

/**
 * Tries the documented examples of what is new or edited since a commit, and opens a finding for each symbol
 * that contradicts one. It writes no test, so it serves where no write lane follows.
 */
export async function checkExamples(
  session: Session,
  files: string[],
  { since, signal }: { since: string; signal?: AbortSignal },
): Promise<void> {
  const { project, index, emit } = session;
  const sources = files
    .filter((file) => index.scope.generates(file) && !index.problem(file))
    .flatMap((file) => index.graph.file(file) ?? [])
    .filter(({ path, test }) => !test && findLanguage(path)?.examples);
  const paths = sources.map(({ path }) => path);
  const versions = await readVersions(project.root, index, paths, since);
  const unchecked: UncheckedSymbol[] = [];
  for (const source of sources) {
    const symbols = listEditedSymbols(source, versions);
    if (symbols.length === 0) continue;
    let untried: UntriedExamples | undefined;
    try {
      const context = await openContext(session, source, { signal });
      untried = await findUntried(context, symbols);
      const { failingTests, unrun } = await findContradictions(session, untried, versions);
      signal?.throwIfAborted();
      unchecked.push(...explainUnrun(unrun), ...(await explainUnread(context, symbols)));
      if (failingTests.length > 0) await recordFindings(project.root, emit, failingTests);
    } catch (error) {
      if (!(error instanceof GhostError)) throw error;
      // Without a toolchain it is not known that there are any.
      const reason = `The examples of ${source.path} were not tried: ${error.message}`;
      if (untried) unchecked.push(...untried.symbols.map((symbol) => toUnchecked(symbol, reason)));
      else emit({ type: 'debug', message: reason });
    }
  }
  await reportUnchecked(session, { stage: 'examples', files: paths, unchecked });
}

function explainUnrun(symbols: CodeSymbol[]): UncheckedSymbol[] {
  const names = shorten(symbols.map(({ name }) => name).join(', '), 100);
  return symbols.map((symbol) =>
    toUnchecked(
      symbol,
      `The examples of ${names} in ${symbol.file} were not checked: they do not run as written, or the file does not load.\nMake each example a call that runs by itself.`,
    ),
  );
}

async function explainUnread(context: SourceContext, symbols: CodeSymbol[]): Promise<UncheckedSymbol[]> {
  const syntax = await context.language.examples?.();
  const reason = `Only the first ${mostSteps} statements of its examples were read.\nMove the others into a test.`;
  return symbols
    .filter((symbol) => syntax && readSteps(symbol, syntax).length > mostSteps)
    .map((symbol) => toUnchecked(symbol, reason));
}

function listEditedSymbols(source: FileModel, versions: Versions): CodeSymbol[] {
  const { added, codeChanged, docsChanged, affected } = diffFiles(versions.get(source.path)?.model, source);
  return [...new Set([...added, ...codeChanged, ...docsChanged, ...affected])].filter(
    ({ access, stub }) => access && !stub,
  );
}

async function findUntried(context: SourceContext, symbols: CodeSymbol[]): Promise<UntriedExamples> {
  const inSuite = new Set<string>();
  for (const path of listSuiteFiles(context.index, context.source.path))
    for (const test of (await readSuiteFile(context, path)).tests) inSuite.add(testKey(context, test));
  const untried: CodeSymbol[] = [];
  for (const symbol of symbols) {
    const isUntried = (await readExamples(context, symbol)).some(({ readings }) =>
      readings.every(
        (found) =>
          !inSuite.has(testKey(context, context.syntax.fromCase('case', found, context.placement.dialect))),
      ),
    );
    if (isUntried) untried.push(symbol);
  }
  return { context, symbols: untried, inSuite };
}

async function findContradictions(
  session: Session,
  { context, symbols, inSuite }: UntriedExamples,
  versions: Versions,
): Promise<{ failingTests: FailingTest[]; unrun: CodeSymbol[] }> {
  if (symbols.length === 0) return { failingTests: [], unrun: [] };
  const target = await openTarget(context);
  try {
    const failingTests: FailingTest[] = [];
    const unrun: CodeSymbol[] = [];
    for (const symbol of symbols) {
      const { candidates, seeds } = await tryExamples(target, symbol);
      if (seeds.length === 0) unrun.push(symbol);
      const fresh = candidates.filter(({ test }) => !inSuite.has(testKey(context, test)));
      failingTests.push(
        ...(await triageCandidates({ emit: session.emit, model: undefined }, target, versions, fresh))
          .failingTests,
      );
    }
    return { failingTests, unrun };
  } finally {
    await target.worker.close();
  }
}
