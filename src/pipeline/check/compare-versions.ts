// Searches one file's changed symbols for inputs on which they differ from their earlier version.

import type { SourceContext } from '../../analyse/source-context.js';
import { withLayer } from '../../analyse/source-context.js';
import type { Call } from '../../contracts/cases.js';
import type { CodeSymbol, FileModel } from '../../contracts/code-model.js';
import type { Blame, FailingTest } from '../../contracts/finding.js';
import type { TestResult } from '../../contracts/results.js';
import { formatFailure } from '../../contracts/results.js';
import type { Version, Versions } from '../../contracts/versions.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import { tryExamples } from '../../generate/examples/try-examples.js';
import { findImportFailure, isMissingImport } from '../../generate/import-failure.js';
import { type Edit, readEdit } from '../../generate/inputs/edit.js';
import type { Seed } from '../../generate/vary/seed.js';
import { listTransitiveUses } from '../../graph/callees.js';
import { listDeclarations } from '../../graph/diff.js';
import type { CodeGraph } from '../../graph/graph.js';
import { toLayer } from '../../judge/baseline/versions.js';
import { findFirstDrafts, findJustCommitted } from '../../judge/first-drafts.js';
import type { FoundChange } from '../../judge/intended-changes.js';
import { dropIntendedChanges } from '../../judge/intended-changes.js';
import { type DifferenceOptions, findDifference } from '../../oracles/difference.js';
import { shorten } from '../../project/wording.js';
import { openContext, openTarget } from '../open-context.js';
import type { Session } from '../session.js';
import { findExplanation, findVariedScope, listComparable } from './comparable-symbols.js';
import { compareVaried } from './compare-varied.js';
import { listEditedConstants } from './edited-constants.js';
import { judgeDifference } from './judge-difference.js';
import { listRemovedModules } from './lost-imports.js';
import { onOneMachine } from './one-machine.js';
import { SearchEffort } from './search-effort.js';

export interface ComparisonRequest {
  versions: Versions;
  /** Where a difference would be no news. */
  explained: Blame[];
  /** The files that may depend on it, its tests among them. */
  dependents: string[];
  /** By symbol: calls that were seen. With these, only those symbols are compared, and only around those calls. */
  seeds?: Map<string, Call[]>;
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
  /** Where a new documented example asks for the change. */
  documented?: Blame[];
  /** The symbols for which time ran out. */
  unfinished: CodeSymbol[];
  /** Why the file's code could not be run, if that left its changed symbols out. */
  loadFailure?: string;
}

/** One file's two versions, running. */
interface Comparing {
  session: Session;
  request: ComparisonRequest;
  context: SourceContext;
  version: Version;
  now: InstrumentedSource;
  before: InstrumentedSource;
  edit: Edit;
  result: ComparisonResult;
  /** Grows with each difference. */
  explained: Blame[];
  differences: FoundChange[];
  /** Calls of the search on which the versions agreed. */
  agreed: Seed[];
}

export async function compareVersions(
  session: Session,
  file: string,
  request: ComparisonRequest,
): Promise<ComparisonResult> {
  const { index } = session;
  const { versions, isReview, isLoaded, seeds, background, signal } = request;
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
  const chosen = choose(version.changed).filter(({ name }) => !seeds || seeds.has(name));
  const drafts = isReview ? [] : await findDrafts(session, version, chosen);
  result.drafts = chosen.filter((symbol) => drafts.includes(symbol));
  const changed = chosen.filter((symbol) => !drafts.includes(symbol));
  const findScope = () => findVariedScope(index.graph, source, version, { drafts, explained });
  const mayNotLoad = !isLoaded && (isReview || keyImports(source) !== keyImports(version.model));
  const imported = changed[0] ?? source.symbols.find((one) => mayNotLoad && one.access && isUnexplained(one));
  const hasTests = request.dependents.some((path) => index.graph.file(path)?.test);
  if (!imported && !(hasTests && findScope())) return result;

  const context = await openContext(session, source, { background, signal });
  const old = { ...context, runEnvironment: withLayer(context.runEnvironment, toLayer(versions)) };
  const now = await openTarget(onOneMachine(context));
  const before = await openTarget(old, version);
  const edit = readEdit(version, { model: source, text: now.text });
  const differences: FoundChange[] = [];
  const agreed: Seed[] = [];
  const comparing = {
    session,
    request,
    context,
    version,
    now,
    before,
    edit,
    result,
    explained,
    differences,
    agreed,
  };
  try {
    const unloadable = imported && (await findImportFailure(now, imported));
    if (unloadable) {
      const loadedOnlyThen = isMissingImport(unloadable, listRemovedModules(index.graph, versions));
      // Any one call shows that a file no longer loads, but not every symbol can be called.
      for (const symbol of loadedOnlyThen ? choose(source.symbols) : []) {
        if (differences.length === 0) await compareSymbol(comparing, symbol, { effort: 'full' }, true);
      }
      // A file that only imports a changed one may never have loaded here.
      if (differences.length === 0 && (version.differs || loadedOnlyThen))
        result.loadFailure = shorten(formatFailure(unloadable), 300);
    } else {
      await compareSymbols(comparing, changed);
      const scope = findScope();
      const dependents = seeds ? [] : request.dependents;
      const varied = scope && {
        context,
        scope: { ...scope, now, before, edit },
        versions,
        dependents,
        searched: agreed,
      };
      if (varied) differences.push(...(await compareVaried(session, varied)));
      result.unfinished = result.unfinished.filter(
        (symbol) => !differences.some((one) => one.symbol === symbol),
      );
    }
  } finally {
    await Promise.all([now.worker.close(), before.worker.close()]);
  }
  result.failingTests = await dropIntendedChanges(context, versions, differences, request.passing);
  return result;
}

/** Among `chosen`, and the other changed symbols, such as private ones. */
async function findDrafts(
  { project, index }: Session,
  version: Version,
  chosen: CodeSymbol[],
): Promise<CodeSymbol[]> {
  const symbols = [...new Set([...chosen, ...version.changed])].filter((symbol) =>
    index.graph.symbol(symbol),
  );
  const committed = await findJustCommitted(project.root, index, symbols, version.model);
  return [...(await findFirstDrafts(project.root, index, symbols)), ...committed];
}

async function compareSymbols(comparing: Comparing, symbols: CodeSymbol[]): Promise<void> {
  const { session, request, version, now, result, explained, differences } = comparing;
  const { graph } = session.index;
  const constants = listEditedConstants(version.model, now.source).map(({ name }) => name);
  const names = [...version.editedLines.keys()].filter((name) => name !== '');
  // A constructor is compared as its class.
  const classes = version.changed.flatMap(({ name, role, parent }) =>
    role === 'constructor' && parent && names.includes(name) ? parent : [],
  );
  const edited = new Set([...names, ...classes, ...constants]);
  const efforts = new SearchEffort(graph, edited);
  const sorted = efforts.sort(symbols);
  const lastEdited = sorted.findLastIndex(({ name }) => edited.has(name));
  for (const [at, symbol] of sorted.entries()) {
    if (findExplanation(graph, symbol, explained)) continue;
    const seeds = request.seeds?.get(symbol.name);
    const effort = seeds ? 'brief' : efforts.choose(symbol);
    if (!effort) continue;
    if (await isDocumentedChange(comparing, symbol)) {
      result.obstacles.set(symbol.name, 'a new example in its docs asks for a change');
      const place = { file: symbol.file, symbol: symbol.name, line: symbol.span.line };
      explained.push(place);
      result.documented = [...(result.documented ?? []), place];
      continue;
    }
    const isAllAgreed = at >= lastEdited && differences.length + result.unfinished.length === 0;
    const onAgreement = isAllAgreed ? request.onFirstAgreement : undefined;
    await compareSymbol(comparing, symbol, { effort, seeds, onAgreement });
    if (effort === 'full' && result.tried.includes(symbol)) efforts.note(symbol);
  }
}

/** Its docs were edited, and now have an example that only the new code meets. */
async function isDocumentedChange({ version, now, before }: Comparing, symbol: CodeSymbol): Promise<boolean> {
  const old = version.model.symbols.find(({ name }) => name === symbol.name);
  if (old?.docsHash === symbol.docsHash) return false;
  const cases = (await tryExamples(now, symbol)).candidates.flatMap((candidate) => candidate.case ?? []);
  const [today, earlier] = await Promise.all([now.worker.evaluate(cases), before.worker.evaluate(cases)]);
  return cases.some((_, at) => today[at]?.meets && earlier[at]?.meets === false);
}

async function compareSymbol(
  {
    session,
    request,
    context,
    version,
    now,
    before,
    edit,
    result,
    explained,
    differences,
    agreed,
  }: Comparing,
  symbol: CodeSymbol,
  options: DifferenceOptions,
  loadedOnlyThen = false,
): Promise<void> {
  const { versions } = request;
  session.emit({ type: 'progress', message: `Comparing ${symbol.name} with its last version` });
  const deadline = performance.now() + session.project.config.tests.search_seconds * 1000;
  const described = describeEarlier(session.index.graph, symbol, version, versions);
  const earlier = { target: before, file: version, edit, loadedOnlyThen, ...described };
  const { difference, obstacle, agreed: calls = [] } = await findDifference(now, symbol, earlier, options);
  // A search around seeds only adds to one that has ended.
  if (!difference && !options.seeds && performance.now() > deadline) result.unfinished.push(symbol);
  if (obstacle) result.obstacles.set(symbol.name, obstacle);
  else result.tried.push(symbol);
  for (const { imports, setup, expression } of obstacle ? [] : [...(options.seeds ?? []), ...calls])
    agreed.push({ imports, setup, expression, origin: { kind: 'search', symbol }, isAsserted: true });

  const failingTest = difference && (await judgeDifference(context, versions, symbol, difference));
  if (!failingTest) return;
  differences.push({ symbol, failingTest });
  explained.push(failingTest.blame);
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

function keyImports({ imports }: FileModel): string {
  return JSON.stringify(imports.map(({ specifier, bindings }) => [specifier, bindings]));
}
