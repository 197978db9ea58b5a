import { posix } from 'node:path';
import type { CodeSymbol, Declaration, FileModel, SymbolId, Use } from '../contracts/code-model.js';
import type { Failure, Frame } from '../contracts/results.js';
import type { CodeGraph } from '../graph/graph.js';
import { reachOf } from '../graph/reach.js';
import { isComponent } from '../project/file-kinds.js';
import { isData, type Past, type Version } from './past.js';

/** Where a finding points. Failures with the same cause make one finding. */
export interface Cause {
  file: string;
  symbol: string;
  line: number;
  symbolLine?: number;
}

const same = (a: SymbolId, b: SymbolId): boolean => a.file === b.file && a.name === b.name;
const wordsOf = ({ message }: Failure): Set<string> => new Set(message.split(/[^\p{L}\p{N}_-]+/u));

/** The changed symbol nearest to the failure; with no change to blame, the symbol under test. */
export function causeOf(
  graph: CodeGraph,
  past: Past,
  failure: Failure,
  tested: CodeSymbol[],
  testFile: string,
): Cause {
  const changed = [...past.values()].flatMap((version) => version.changed);
  const frames = failure.frames.filter(({ file }) => graph.file(file)?.test === false);
  const raisers = frames.flatMap((frame) => symbolAt(graph, frame) ?? []);
  // It failed outside any function, as an import does, and that line is the one to fix.
  if (frames[0] && raisers.length === 0 && !isFedFromElsewhere(graph, past, frames[0].file))
    return { file: frames[0].file, symbol: '', line: frames[0].line };
  const reached = tested.flatMap((symbol) => reachOf(graph, symbol));
  const edited = changed.filter(
    (symbol) =>
      past.get(symbol.file)?.model.symbols.find((old) => same(old, symbol))?.codeHash !== symbol.codeHash,
  );
  const firstAmong = (suspects: CodeSymbol[]) =>
    [...raisers, ...reached].flatMap((near) => suspects.find((suspect) => same(suspect, near)) ?? [])[0];
  const unproven = changed.find(({ name }) => failure.message.includes(name)) ?? edited[0];
  const words = wordsOf(failure);
  const isInTest = failure.kind === 'error' && frames.length === 0;
  const lost = changed.find(
    (one) =>
      isInTest && !graph.symbol(one) && words.has(one.ownName) && mentions(graph, testFile, one.ownName),
  );
  // The graph misses calls through objects and callbacks, so an edit that it cannot connect is still the likeliest cause.
  const symbol =
    lost ??
    firstAmong(edited) ??
    (edited.length === 1 ? edited[0] : undefined) ??
    firstAmong(changed) ??
    unproven;
  const outside = symbol ? undefined : causeOutside(graph, past, words, reached);
  const blamed = outside ? undefined : (symbol ?? tested[0] ?? raisers[0]);
  // The file that was edited says more than a symbol in one that was not, or a component, which stands for all that it loads.
  const differing = [...past].find(([, version]) => version.differs)?.[0];
  const isBystander = (one: CodeSymbol) =>
    !past.get(one.file)?.differs || (isWholeComponent(one) && !edited.includes(one));
  const yields = blamed && differing && isBystander(blamed);
  if (blamed && !yields) {
    const within = frames.find(
      (frame) =>
        frame.file === blamed.file && frame.line >= blamed.span.line && frame.line <= blamed.span.endLine,
    );
    return {
      file: blamed.file,
      symbol: blamed.name,
      line: past.get(blamed.file)?.editedLines.get(blamed.name) ?? within?.line ?? blamed.span.line,
      symbolLine: blamed.span.line,
    };
  }
  const file = outside ?? symbol?.file ?? differing ?? frames[0]?.file ?? testFile;
  const line =
    failure.frames.find((frame) => frame.file === file)?.line ?? past.get(file)?.editedLines.get('');
  return { file, symbol: '', line: line ?? 1 };
}

/**
 * The file is as it was, and all that it imports is still there. So it failed on what it was given: a function's new
 * result, or the data that it reads.
 */
function isFedFromElsewhere(graph: CodeGraph, past: Past, file: string): boolean {
  const differing = [...past].filter(([, { differs }]) => differs);
  const keepsItsNames = ([path, version]: [string, Version]) => {
    if (isData(version)) return true;
    const now = new Set(exportedBy(graph.file(path)));
    return graph.file(path) !== undefined && exportedBy(version.model).every((name) => now.has(name));
  };
  return differing.length > 0 && !past.get(file)?.differs && differing.every(keepsItsNames);
}

function exportedBy(model: FileModel | undefined): string[] {
  if (!model) return [];
  const declared = [...model.symbols, ...model.definitions].map(
    ({ name, access }) => `${name} ${access?.exported}`,
  );
  const imported = model.imports.flatMap(({ bindings }) => bindings.map(({ local }) => local));
  return [...declared, ...imported, ...(model.exports ?? []).map(({ name }) => name)];
}

function isWholeComponent({ file, kind }: CodeSymbol): boolean {
  return kind === 'class' && isComponent(file);
}

function usesIn(graph: CodeGraph, file: string): Use[] {
  const model = graph.file(file);
  return [...(model?.uses ?? []), ...(model?.symbols.flatMap(({ uses }) => uses) ?? [])];
}

function mentions(graph: CodeGraph, file: string, name: string): boolean {
  return usesIn(graph, file).some(({ path, local }) => !local && path.includes(name));
}

/** All that the cause can be, for a test that passes in this past. A file's own entry has no name. */
export function suspectsIn(past: Past): SymbolId[] {
  return [...past].flatMap(([file, { differs, changed, editedLines }]) => {
    if (!differs) return [];
    // A component uses all of its functions, so it would stay a suspect after any edit of its file.
    const symbols = changed.filter((symbol) => !isWholeComponent(symbol) || editedLines.has(symbol.name));
    return [{ file, name: '' }, ...symbols.map(({ name }) => ({ file, name }))];
  });
}

export function isAmong(suspects: SymbolId[], { file, symbol }: Cause): boolean {
  return suspects.some((one) => same(one, { file, name: symbol }));
}

/** A changed file that is no source of the test: the one that the failure or the code names, else any before unchanged source. */
function causeOutside(
  graph: CodeGraph,
  past: Past,
  words: Set<string>,
  reached: Declaration[],
): string | undefined {
  const differing = [...past].flatMap(([file, { differs }]) => (differs ? file : []));
  const files = differing.filter((file) => graph.file(file)?.test !== false || past.get(file)?.isUnlinked);
  const texts = reached.flatMap(({ constants }) => constants.map(String));
  const data = files.filter((file) => isData(past.get(file)));
  return (
    files.find((file) => words.has(posix.parse(file).name)) ??
    data.find((file) => texts.some((text) => text.endsWith(posix.basename(file)))) ??
    (data.length === 1 ? data[0] : undefined) ??
    (files.length === differing.length
      ? files.find((file) => graph.file(file) || data.includes(file))
      : undefined)
  );
}

/** The source symbols that a person's test uses, those nearest above the failing line first. */
export function testedBy(graph: CodeGraph, testFile: string, failure: Failure): CodeSymbol[] {
  const line = failure.frames.find(({ file }) => file === testFile)?.line ?? 0;
  const distance = (use: { line: number }) => (use.line <= line ? line - use.line : 1000 + use.line);
  const tested = usesIn(graph, testFile)
    .sort((a, b) => distance(a) - distance(b))
    .filter(({ local }) => !local)
    .flatMap(({ path, means }) => {
      const found = graph.lookup(testFile, means ?? path.join('.')) ?? graph.lookup(testFile, path[0] ?? '');
      return found && 'signature' in found && !graph.file(found.file)?.test ? [found] : [];
    });
  return [...new Set(tested)].slice(0, 10);
}

/** The symbol in whose docs the test is written. */
export function documentedAt(
  graph: CodeGraph,
  testFile: string,
  { frames }: Failure,
): CodeSymbol | undefined {
  const [model, last] = [graph.file(testFile), frames.at(-1)];
  if (!model?.holdsTests || last?.file !== testFile) return undefined;
  // Python's docs stand inside their symbol, and others' above it.
  return model.symbols.find(
    ({ docs, docsLine, span }) =>
      docsLine &&
      docsLine <= last.line &&
      last.line < Math.max(span.line, docsLine + docs.split('\n').length),
  );
}

/** In a source file with tests inside it, a frame that is in no symbol is the test's own. */
export function withoutInnerTests(graph: CodeGraph, testFile: string, failure: Failure): Failure {
  if (!graph.file(testFile)?.holdsTests) return failure;
  return {
    ...failure,
    frames: failure.frames.filter((frame) => frame.file !== testFile || symbolAt(graph, frame)),
  };
}

function symbolAt(graph: CodeGraph, { file, line }: Frame): CodeSymbol | undefined {
  const around = graph.file(file)?.symbols.filter(({ span }) => span.line <= line && line <= span.endLine);
  return around?.sort((a, b) => b.span.start - a.span.start)[0];
}
