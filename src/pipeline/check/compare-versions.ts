import { withLayer } from '../../analyse/source-context.js';
import type { CodeSymbol, FileModel } from '../../contracts/code-model.js';
import type { Witness } from '../../contracts/finding.js';
import type { TestResult } from '../../contracts/results.js';
import { importFailureOf, lacksAName } from '../../generate/builtin/import-failure.js';
import { reachOf } from '../../graph/reach.js';
import { layerOf, type Past } from '../../judge/past.js';
import { shorten } from '../../project/wording.js';
import { describe } from '../../runners/process/describe-failure.js';
import { openContext, openTarget } from '../open-target.js';
import type { Session } from '../session.js';
import { differenceIn, judgeDifference } from './compare-symbol.js';
import { goneModules } from './lost-imports.js';
import { type Difference, unintended } from './unintended.js';

export interface Versions {
  past: Past;
  /** Where a difference would be no news: tests already fail there, or the old code was the wrong one. */
  explained: { file: string; symbol: string }[];
  /** The tests of the file that pass, and could show that a change was meant. */
  passing: TestResult[];
  /** A test has loaded this version. */
  isLoaded: boolean;
  /** The answer is what someone waits for, and no later save will look again. */
  isReview: boolean;
  background: boolean;
  signal?: AbortSignal;
}

/** How many symbols of one file are compared. */
const [mostAtSave, mostUnderReview] = [12, 100];
/** Any one call shows that a file no longer loads, but not every symbol can be called. */
const mostForLoading = 4;

export interface Compared {
  witnesses: Witness[];
  /** Time ran out for a symbol. */
  isUnfinished: boolean;
}

/** Searches for inputs on which the file's changed symbols differ from their last good version, and gives a witness for each. */
export async function compareVersions(session: Session, file: string, versions: Versions): Promise<Compared> {
  const { index } = session;
  const { past, isReview, isLoaded, background, signal } = versions;
  const [source, version] = [index.graph.file(file), past.get(file)];
  const explained = [...versions.explained];
  const isOpen = (symbol: CodeSymbol) =>
    !reachOf(index.graph, symbol).some((used) =>
      explained.some((one) => one.file === used.file && (one.symbol === '' || one.symbol === used.name)),
    );
  const compared: Compared = { witnesses: [], isUnfinished: false };
  if (!source || !version) return compared;
  const among = (some: CodeSymbol[]) => comparable(source.symbols, version.model, some).filter(isOpen);
  const changed = among(version.changed).slice(0, isReview ? mostUnderReview : mostAtSave);
  const mayNotLoad = !isLoaded && (isReview || importsOf(source) !== importsOf(version.model));
  const imported = changed[0] ?? source.symbols.find((one) => mayNotLoad && one.access && isOpen(one));
  if (!imported) return compared;

  const context = await openContext(session, source, { background, signal });
  const old = { ...context, runEnvironment: withLayer(context.runEnvironment, layerOf(past)) };
  const [now, before] = [await openTarget(context), await openTarget(old, version)];
  const differences: Difference[] = [];
  try {
    const unloadable = await importFailureOf(now, imported);
    const loadedOnlyThen = unloadable !== undefined && lacksAName(unloadable, goneModules(index.graph, past));
    const any = loadedOnlyThen ? among(source.symbols).slice(0, mostForLoading) : [];
    for (const symbol of unloadable ? any : changed) {
      if (!isOpen(symbol)) continue;
      session.emit({ type: 'progress', message: `Comparing ${symbol.name} with its last version` });
      const deadline = performance.now() + session.project.config.tests.search_seconds * 1000;
      const found = await differenceIn(symbol, version, { now, before, loadedOnlyThen });
      if (!found && performance.now() > deadline) {
        compared.isUnfinished = true;
        session.emitOnce({ type: 'notice', message: outOfTime(symbol, background) });
      }
      const witness = found && (await judgeDifference(context, past, symbol, found));
      if (!witness) continue;
      differences.push({ symbol, witness });
      explained.push(witness);
      if (unloadable) break;
    }
    // A file that only imports a changed one may never have loaded here.
    if (unloadable && differences.length === 0 && (version.differs || loadedOnlyThen))
      session.emitOnce({
        type: isReview ? 'notice' : 'debug',
        message: `${file} was not compared with its last version, since it does not load: ${shorten(describe(unloadable), 300)}`,
      });
  } finally {
    await Promise.all([now.worker.close(), before.worker.close()]);
  }
  return { ...compared, witnesses: await unintended(context, past, differences, versions.passing) };
}

const importsOf = ({ imports }: FileModel): string =>
  JSON.stringify(imports.map(({ specifier, bindings }) => [specifier, bindings]));

function outOfTime({ name, file }: CodeSymbol, background: boolean): string {
  const remedy = background
    ? 'If the machine was busy, run `ghost check` before you save that file again. Else raise'
    : 'Raise';
  return `Time ran out while comparing ${name} in ${file}, so a change may have been missed.\n${remedy} [tests] search_seconds in ghost.toml.`;
}

/** Those that take the same arguments as before, or more, and whose docs do not announce a change. */
function comparable(symbols: CodeSymbol[], model: FileModel, among: CodeSymbol[]): CodeSymbol[] {
  const names = among.map(({ name, role, parent }) => (role === 'constructor' ? parent : name));
  const redocumented = symbols.filter((now) =>
    model.symbols.some((old) => old.name === now.name && old.docsHash !== now.docsHash && old.docs !== ''),
  );
  return [...new Set(names)].flatMap((name) => {
    const [now, old] = [symbols, model.symbols].map((all) => all.find((symbol) => symbol.name === name));
    if (
      !now?.access ||
      !old?.access ||
      now.stub ||
      old.stub ||
      now.async !== old.async ||
      redocumented.includes(now)
    )
      return [];
    const takesTheSame = now.parameters.every(({ name, kind, optional }, at) => {
      const was = old.parameters[at];
      const hasMoved = old.parameters.some((other) => other.name === name && other !== was);
      return was ? was.kind === kind && !hasMoved : optional;
    });
    return takesTheSame && now.parameters.length >= old.parameters.length ? [now] : [];
  });
}
