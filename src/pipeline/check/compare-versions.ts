// Searches one file's changed symbols for inputs on which they differ from their earlier version.

import type { SourceContext } from '../../analyse/source-context.js';
import { withLayer } from '../../analyse/source-context.js';
import type { Case } from '../../contracts/cases.js';
import type { CodeSymbol, FileModel } from '../../contracts/code-model.js';
import type { Blame, FailingTest } from '../../contracts/finding.js';
import type { TestResult } from '../../contracts/results.js';
import { formatFailure } from '../../contracts/results.js';
import type { Version, Versions } from '../../contracts/versions.js';
import { showsRegression } from '../../findings/record-findings.js';
import { findImportFailure, isMissingImport } from '../../generate/import-failure.js';
import { listTransitiveUses } from '../../graph/callees.js';
import { listDeclarations } from '../../graph/diff.js';
import type { CodeGraph } from '../../graph/graph.js';
import { toLayer } from '../../judge/baseline/versions.js';
import { findFirstDrafts, findJustCommitted } from '../../judge/first-drafts.js';
import type { FoundChange } from '../../judge/intended-changes.js';
import { dropIntendedChanges } from '../../judge/intended-changes.js';
import { judgeCalls } from '../../judge/judge.js';
import { findDifference } from '../../oracles/difference.js';
import { shorten } from '../../project/wording.js';
import { tryOut } from '../../runners/try-out.js';
import { openContext, openTarget } from '../open-context.js';
import type { Session } from '../session.js';
import { findExplanation, listComparable } from './comparable-symbols.js';
import { listRemovedModules } from './lost-imports.js';

export interface ComparisonRequest {
  versions: Versions;
  /** Where a difference would be no news. */
  explained: Blame[];
  /** The tests of the file that pass. */
  passing: TestResult[];
  /** A test has loaded this version. */
  isLoaded: boolean;
  /** The answer is what someone waits for, and no later save will look again. */
  isReview: boolean;
  background: boolean;
  /** Called once the edited symbols, or else one caller, have agreed with the earlier version on a first round of inputs, and perhaps again. */
  onFirstAgreement?: () => void;
  signal?: AbortSignal;
}

export interface ComparisonResult {
  failingTests: FailingTest[];
  /** The symbols that ran in both versions. */
  tried: CodeSymbol[];
  /** Never committed or accepted, and so not compared. */
  drafts: CodeSymbol[];
  /** Why others could not, by their names. */
  obstacles: Map<string, string>;
  /** The symbols for which time ran out. */
  unfinished: CodeSymbol[];
  /** Why the file's code could not be run, if that left its changed symbols out. */
  loadFailure?: string;
}

export async function compareVersions(
  session: Session,
  file: string,
  request: ComparisonRequest,
): Promise<ComparisonResult> {
  const { index } = session;
  const { versions, isReview, isLoaded, background, signal } = request;
  const result: ComparisonResult = {
    failingTests: [],
    tried: [],
    drafts: [],
    obstacles: new Map(),
    unfinished: [],
  };
  const source = index.graph.file(file);
  const version = versions.get(file);
  if (!source || !version) return result;

  const explained = [...request.explained];
  const isUnexplained = (symbol: CodeSymbol) => !findExplanation(index.graph, symbol, explained);
  const choose = (symbols: CodeSymbol[]) =>
    listComparable(source, version.model, symbols).filter(isUnexplained);
  const chosen = choose(version.changed);
  if (!isReview) {
    const { root } = session.project;
    const committed = await findJustCommitted(root, index, chosen, version.model);
    result.drafts = [...(await findFirstDrafts(root, index, chosen)), ...committed];
  }
  const toCompare = chosen.filter((symbol) => !result.drafts.includes(symbol));
  const edited = toCompare.filter(({ name }) => version.editedLines.has(name));
  const changed = [...edited, ...toCompare.filter((symbol) => !edited.includes(symbol))];
  const mayNotLoad = !isLoaded && (isReview || keyImports(source) !== keyImports(version.model));
  const imported = changed[0] ?? source.symbols.find((one) => mayNotLoad && one.access && isUnexplained(one));
  if (!imported) return result;

  const context = await openContext(session, source, { background, signal });
  const old = { ...context, runEnvironment: withLayer(context.runEnvironment, toLayer(versions)) };
  const now = await openTarget(context);
  const before = await openTarget(old, version);
  const differences: FoundChange[] = [];
  try {
    const unloadable = await findImportFailure(now, imported);
    const loadedOnlyThen =
      unloadable !== undefined && isMissingImport(unloadable, listRemovedModules(index.graph, versions));
    // Any one call shows that a file no longer loads, but not every symbol can be called.
    const forLoading = loadedOnlyThen ? choose(source.symbols) : [];
    for (const symbol of unloadable ? forLoading : changed) {
      if (!isUnexplained(symbol)) continue;
      session.emit({ type: 'progress', message: `Comparing ${symbol.name} with its last version` });
      const deadline = performance.now() + session.project.config.tests.search_seconds * 1000;
      const earlier = {
        target: before,
        loadedOnlyThen,
        ...describeEarlier(index.graph, symbol, version, versions),
      };
      const isPastEdits = changed.indexOf(symbol) >= edited.length - 1;
      const isAllAgreed = isPastEdits && differences.length + result.unfinished.length === 0;
      const onAgreement = isAllAgreed ? request.onFirstAgreement : undefined;
      const { difference: found, obstacle } = await findDifference(now, symbol, earlier, onAgreement);
      if (!found && performance.now() > deadline) result.unfinished.push(symbol);
      if (obstacle) result.obstacles.set(symbol.name, obstacle);
      else result.tried.push(symbol);
      const failingTest = found && (await judgeDifference(context, versions, symbol, found));
      if (!failingTest) continue;
      differences.push({ symbol, failingTest });
      explained.push(failingTest.blame);
      if (unloadable) break;
    }
    // A file that only imports a changed one may never have loaded here.
    if (unloadable && differences.length === 0 && (version.differs || loadedOnlyThen))
      result.loadFailure = shorten(formatFailure(unloadable), 300);
  } finally {
    await Promise.all([now.worker.close(), before.worker.close()]);
  }
  result.failingTests = await dropIntendedChanges(context, versions, differences, request.passing);
  return result;
}

/** What the search can use of the symbol's earlier version. */
function describeEarlier(
  graph: CodeGraph,
  symbol: CodeSymbol,
  { model, editedLines }: Version,
  versions: Versions,
) {
  const used = listTransitiveUses(graph, symbol);
  const near = new Set(used.map(({ name }) => name));
  const files = new Set(used.map(({ file }) => file));
  const old = model.symbols.find(({ name }) => name === symbol.name);
  const declarations = [...files]
    .flatMap((file) => listDeclarations(versions.get(file)?.model))
    .filter(({ name }) => near.has(name));
  return {
    parameters: symbol.kind === 'class' ? Number.POSITIVE_INFINITY : (old?.parameters.length ?? 0),
    constants: declarations.flatMap(({ constants }) => constants),
    edits: [...editedLines].filter(([name]) => name).map(([name, line]) => ({ symbol: name, line })),
  };
}

/** Fresh processes have the last word, since earlier calls may have left state behind in the two that searched. */
async function judgeDifference(
  context: SourceContext,
  versions: Versions,
  symbol: CodeSymbol,
  found: Case,
): Promise<FailingTest | undefined> {
  const test = context.syntax.fromCase(
    `${symbol.name} gives what it gave before`,
    found,
    context.placement.dialect,
  );
  const [first] = await tryOut(context, [test]);
  if (first?.status !== 'failed') return undefined;
  const [failingTest] = await judgeCalls(context, [{ test, symbol, basis: 'observed', first }], versions);
  if (!failingTest?.held || failingTest.evidence.before !== 'passed') return undefined;
  const regression: FailingTest = { ...failingTest, held: { ...failingTest.held, regression: true } };
  return showsRegression(regression) ? regression : undefined;
}

function keyImports({ imports }: FileModel): string {
  return JSON.stringify(imports.map(({ specifier, bindings }) => [specifier, bindings]));
}
