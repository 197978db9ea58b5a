// Which symbol or file a failure is laid on. Failures with the same blame make one finding.

import { posix } from 'node:path';
import type { CodeSymbol, Declaration, FileModel, Span, SymbolId, Use } from '../contracts/code-model.js';
import { isSymbol } from '../contracts/code-model.js';
import type { Blame, Verdict } from '../contracts/finding.js';
import { isSuspect } from '../contracts/finding.js';
import type { Failure, Frame } from '../contracts/results.js';
import type { Version, Versions } from '../contracts/versions.js';
import { listTransitiveUses } from '../graph/callees.js';
import type { CodeGraph } from '../graph/graph.js';
import { isComponent } from '../project/file-kinds.js';
import { isData, listDiffering } from './baseline/versions.js';

/** All that blame goes by. */
export interface FailureScene {
  graph: CodeGraph;
  failure: Failure;
  testFile: string;
  /** The symbols that the test is about, the likeliest first. */
  tested: CodeSymbol[];
  /** The earlier versions of the files whose edits may be the cause. */
  edits: Versions;
  /** False for a function that the test was seen not to run. */
  mayHaveRun?(symbol: CodeSymbol): boolean;
  /** The whole file failed, so what its tests are about says nothing of the cause. */
  hasRunNoTest?: boolean;
  /** The test was seen to pass on those, so the cause is among them. */
  passesWithoutEdits?: boolean;
  /** For a test that a runner ran in its file: the line there, for a failure in which no edit has a part. */
  inTest?: { line: number; baselineVersions: Versions };
}

export function assignBlame(scene: FailureScene, verdict: Verdict): Blame {
  const { inTest, testFile } = scene;
  const suspects = scene.passesWithoutEdits ? findSuspects(scene.edits) : undefined;
  const cause = findCause(isApartFromEdits(scene) ? { ...scene, edits: new Map() } : scene);
  if (!inTest) return { ...cause, suspects };
  const isMachinesFault = verdict === 'environment' && !inTest.baselineVersions.get(cause.file)?.differs;
  if (verdict === 'flaky' || verdict === 'test-mistake' || isMachinesFault)
    return { file: testFile, symbol: '', line: inTest.line, suspects };
  return { ...cause, suspects };
}

/** The test fails without the edits too, and reaches none of them. So it has a cause of its own. */
function isApartFromEdits({ graph, tested, edits, passesWithoutEdits }: FailureScene): boolean {
  if (passesWithoutEdits !== false) return false;
  const reached = tested.flatMap((symbol) => listTransitiveUses(graph, symbol));
  const changed = [...edits.values()].flatMap((version) => version.changed);
  return !changed.some((symbol) => reached.some((one) => isSameSymbol(one, symbol)));
}

/** The changed symbol nearest to the failure; with no change to blame, the symbol under test. */
function findCause(scene: FailureScene): Blame {
  const { graph, failure, testFile, edits } = scene;
  const tested = scene.hasRunNoTest ? [] : scene.tested.filter((symbol) => canBeBlamed(scene, symbol));
  const frames = failure.frames.filter(({ file }) => graph.file(file)?.test === false);
  const raisers = frames.flatMap((frame) => findEnclosingSymbol(graph, frame) ?? []);
  const [innermost] = frames;
  // It failed outside any function, as an import does, and that line is the one to fix.
  if (innermost && raisers.length === 0 && !isFedByEdits(graph, edits, innermost.file))
    return { file: innermost.file, symbol: '', line: innermost.line };

  const reached = scene.tested.flatMap((symbol) => listTransitiveUses(graph, symbol));
  const changed = findChangedSymbol(scene, [...raisers, ...reached], frames.length === 0);
  const otherFile = changed ? undefined : findOtherFile(scene, reached);
  const symbol = otherFile ? undefined : (changed ?? tested[0] ?? raisers[0]);
  // The file that was edited says more than a symbol in one that was not.
  const [editedFile] = listDiffering(edits);
  if (symbol && !(editedFile && isBystander(symbol, edits))) {
    const { file, name, span } = symbol;
    const within = frames.find((frame) => frame.file === file && isWithinSpan(frame, span));
    const line = edits.get(file)?.editedLines.get(name) ?? within?.line ?? span.line;
    return { file, symbol: name, line, symbolLine: span.line };
  }

  const file = otherFile ?? changed?.file ?? editedFile ?? innermost?.file ?? testFile;
  const line =
    failure.frames.find((frame) => frame.file === file)?.line ?? edits.get(file)?.editedLines.get('');
  return { file, symbol: '', line: line ?? 1 };
}

/** A body can fail only a test that ran it. A head can also refuse the call, or act as its file loads. */
function canBeBlamed({ graph, edits, mayHaveRun }: FailureScene, symbol: CodeSymbol): boolean {
  if (!mayHaveRun || symbol.kind === 'class' || !graph.symbol(symbol)) return true;
  const version = edits.get(symbol.file);
  const old = version?.model.symbols.find((one) => isSameSymbol(one, symbol));
  const describeHead = (one?: CodeSymbol) => JSON.stringify([one?.signature, one?.annotations, one?.access]);
  return (version !== undefined && describeHead(old) !== describeHead(symbol)) || mayHaveRun(symbol);
}

/** `near` is what raised the error or what the test reaches, the nearest first. */
function findChangedSymbol(
  scene: FailureScene,
  near: SymbolId[],
  hasNoSourceFrame: boolean,
): CodeSymbol | undefined {
  const { graph, failure, testFile, edits } = scene;
  const changed = [...edits.values()]
    .flatMap((version) => version.changed)
    .filter((symbol) => canBeBlamed(scene, symbol));
  const edited = changed.filter((symbol) => isEditedItself(symbol, edits));
  const findNearest = (suspects: CodeSymbol[]) =>
    near.flatMap((one) => suspects.find((suspect) => isSameSymbol(suspect, one)) ?? [])[0];

  const words = splitMessage(failure);
  const missed =
    failure.kind === 'error' ? changed.filter((one) => !graph.symbol(one) && words.has(one.ownName)) : [];
  if (hasNoSourceFrame) {
    const isUsed = (name: string) =>
      listUses(graph, testFile).some(({ path, local }) => !local && path.includes(name));
    const removed = missed.find(({ ownName }) => isUsed(ownName));
    if (removed) return removed;
  }
  // The graph misses calls through objects and callbacks, so an edit that it cannot connect is still the likeliest cause.
  const onlyEdit = edited.length === 1 ? edited[0] : undefined;
  const named = changed.find(({ name }) => failure.message.includes(name));
  return findNearest(edited) ?? missed[0] ?? onlyEdit ?? findNearest(changed) ?? named ?? edited[0];
}

/** A changed file that is no source of the test: the one that the failure or the code names, else any before unchanged source. */
function findOtherFile({ graph, failure, edits }: FailureScene, reached: Declaration[]): string | undefined {
  const differing = listDiffering(edits);
  const files = differing.filter((file) => graph.file(file)?.test !== false || edits.get(file)?.isUnlinked);
  const words = splitMessage(failure);
  const inMessage = files.find((file) => words.has(posix.parse(file).name));
  if (inMessage) return inMessage;

  const texts = reached.flatMap(({ constants }) => constants.map(String));
  const data = files.filter((file) => isData(edits.get(file)));
  const inCode = data.find((file) => texts.some((text) => text.endsWith(posix.basename(file))));
  if (inCode) return inCode;
  if (data.length === 1) return data[0];
  if (files.length < differing.length) return undefined;
  return files.find((file) => graph.file(file) || data.includes(file));
}

/**
 * The file is as it was, and all that it imports is still there. So it failed on what it was given: a function's new
 * result, or the data that it reads.
 */
function isFedByEdits(graph: CodeGraph, edits: Versions, file: string): boolean {
  const differing = listDiffering(edits);
  const keepsItsNames = (path: string) => {
    const version = edits.get(path) as Version;
    if (isData(version)) return true;
    const model = graph.file(path);
    if (!model) return false;
    const now = new Set(listNames(model));
    return listNames(version.model).every((name) => now.has(name));
  };
  return differing.length > 0 && !differing.includes(file) && differing.every(keepsItsNames);
}

function listNames({ symbols, definitions, imports, exports = [] }: FileModel): string[] {
  const declared = [...symbols, ...definitions].map(({ name, access }) => `${name} ${access?.exported}`);
  const imported = imports.flatMap(({ bindings }) => bindings.map(({ local }) => local));
  return [...declared, ...imported, ...exports.map(({ name }) => name)];
}

/** A component stands for all that it loads, so it counts only if its own code was edited. */
function isBystander(symbol: CodeSymbol, edits: Versions): boolean {
  const version = edits.get(symbol.file);
  if (!version?.differs) return true;
  return isWholeComponent(symbol) && !(version.changed.includes(symbol) && isEditedItself(symbol, edits));
}

function isEditedItself(symbol: CodeSymbol, edits: Versions): boolean {
  const old = edits.get(symbol.file)?.model.symbols.find((one) => isSameSymbol(one, symbol));
  return old?.codeHash !== symbol.codeHash;
}

/** All that the cause can be, for a test that passes on these versions. A file's own entry has no name. */
function findSuspects(edits: Versions): SymbolId[] {
  const suspects: SymbolId[] = [];
  for (const [file, { differs, changed, editedLines }] of edits) {
    if (!differs) continue;
    // A component uses all of its functions, so it would stay a suspect after any edit of its file.
    const symbols = changed.filter((symbol) => !isWholeComponent(symbol) || editedLines.has(symbol.name));
    suspects.push({ file, name: '' }, ...symbols.map(({ name }) => ({ file, name })));
  }
  return suspects;
}

/** What was blamed may be good again, so that something else fails the test now. */
export function mayBeCleared(blame: Blame, versions: Versions, changedFiles: string[]): boolean {
  const suspects = findSuspects(versions);
  if (!blame.wasSuspect || isSuspect(blame, suspects)) return false;
  return changedFiles.includes(blame.file) || (versions.has(blame.file) && suspects.length > 0);
}

/** The source symbols that a person's test uses, those nearest above the failing line first. */
export function findTestedSymbols(graph: CodeGraph, testFile: string, failure: Failure): CodeSymbol[] {
  const line = failure.frames.find(({ file }) => file === testFile)?.line ?? 0;
  const distance = (use: Use) => (use.line <= line ? line - use.line : 1000 + use.line);
  const tested = new Set<CodeSymbol>();
  for (const { path, means, local } of listUses(graph, testFile).sort((a, b) => distance(a) - distance(b))) {
    if (local) continue;
    const found = graph.lookup(testFile, means ?? path.join('.')) ?? graph.lookup(testFile, path[0] ?? '');
    if (found && isSymbol(found) && !graph.file(found.file)?.test) tested.add(found);
  }
  return [...tested].slice(0, 10);
}

/** The symbol in whose docs the test is written. */
export function findDocumentedSymbol(
  graph: CodeGraph,
  testFile: string,
  failure: Failure,
): CodeSymbol | undefined {
  const model = graph.file(testFile);
  const outermost = failure.frames.at(-1);
  if (!model?.holdsTests || outermost?.file !== testFile) return undefined;
  return model.symbols.find(({ docs, docsLine, span }) => {
    if (!docsLine || outermost.line < docsLine) return false;
    // Python's docs stand inside their symbol, and others' above it.
    return outermost.line < Math.max(span.line, docsLine + docs.split('\n').length);
  });
}

/** In a source file with tests inside it, a frame that is in no symbol is the test's own. */
export function dropInnerTestFrames(graph: CodeGraph, testFile: string, failure: Failure): Failure {
  if (!graph.file(testFile)?.holdsTests) return failure;
  const frames = failure.frames.filter(
    (frame) => frame.file !== testFile || findEnclosingSymbol(graph, frame),
  );
  return { ...failure, frames };
}

function findEnclosingSymbol(graph: CodeGraph, frame: Frame): CodeSymbol | undefined {
  const around = graph.file(frame.file)?.symbols.filter(({ span }) => isWithinSpan(frame, span));
  return around?.sort((a, b) => b.span.start - a.span.start)[0];
}

export function isWithinSpan({ line }: Frame, span: Span): boolean {
  return span.line <= line && line <= span.endLine;
}

function listUses(graph: CodeGraph, file: string): Use[] {
  const model = graph.file(file);
  if (!model) return [];
  return [...model.uses, ...model.symbols.flatMap(({ uses }) => uses)];
}

function splitMessage({ message }: Failure): Set<string> {
  return new Set(message.split(/[^\p{L}\p{N}_-]+/u));
}

function isSameSymbol(one: SymbolId, other: SymbolId): boolean {
  return one.file === other.file && one.name === other.name;
}

function isWholeComponent({ file, kind }: CodeSymbol): boolean {
  return kind === 'class' && isComponent(file);
}
