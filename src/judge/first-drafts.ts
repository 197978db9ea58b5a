// Tells a first draft: a symbol that was never committed or accepted, under any name. What it does is not yet the truth.

import type { CodeIndex } from '../analyse/code-index.js';
import type { CodeSymbol, FileModel, SymbolId } from '../contracts/code-model.js';
import { outermostSymbols } from '../graph/outermost.js';
import { readFilesAtCommit } from '../project/git.js';
import { listUncommittedFiles, readCommittedFiles } from '../project/uncommitted.js';
import { filterOfThisBranch, readAway } from '../state/away.js';
import { readMarker } from '../suite/marker.js';
import { listSuiteFiles } from '../suite/suite.js';
import { parseVersions } from './baseline/versions.js';

/** How today's symbols stand to the last commit. */
export interface UncommittedSymbols {
  /** Those that the commit lacks, or has only as a stub. */
  added: CodeSymbol[];
  /** Those of the commit that are no longer in their place. */
  gone: CodeSymbol[];
}

/** A comment that may be a marker, such as `ghost: total, observed (3f2a91)`. */
const markerLine = /ghost: .+/g;

/** By file. Each save of a first draft asks about every uncommitted file again. */
const lastParsed = new Map<string, { bytes: Buffer; symbols?: CodeSymbol[] }>();

/** Those of the symbols that are first drafts. Without git, or before the first commit, there are none. */
export async function findFirstDrafts(
  root: string,
  index: CodeIndex,
  symbols: CodeSymbol[],
): Promise<CodeSymbol[]> {
  const files = [...new Set(symbols.map(({ file }) => file))];
  const drafts = await filterFirstDrafts(root, index, await readUncommittedSymbols(root, index, files));
  return symbols.filter((symbol) => hasSymbol(drafts, symbol));
}

/**
 * Those of one file's symbols that stand as the last commit introduced them. If the `earlier` version has other code
 * for one, that is a draft of it.
 */
export async function findJustCommitted(
  root: string,
  index: CodeIndex,
  symbols: CodeSymbol[],
  earlier: FileModel,
): Promise<CodeSymbol[]> {
  const file = earlier.path;
  const isAsIn = (others: CodeSymbol[], { name, codeHash }: CodeSymbol) =>
    others.some((other) => other.name === name && other.codeHash === codeHash);
  const edited = symbols.filter((symbol) => !isAsIn(earlier.symbols, symbol));
  const bytes = edited.length > 0 && (await readCommittedFiles(root, [file])).get(file);
  const committed = (bytes && (await listCommittedSymbols(index, file, bytes))) || [];
  const asCommitted = edited.filter((symbol) => isAsIn(committed, symbol));
  if (asCommitted.length === 0) return [];

  const parent = (await parseVersions(index, [...(await readFilesAtCommit(root, 'HEAD^', [file]))])).get(
    file,
  );
  if (!parent) return [];
  const before = outermostSymbols(parent.model);
  return filterFirstDrafts(root, index, {
    added: asCommitted.filter((symbol) => !hasSymbol(before, symbol)),
    gone: before.filter((old) => !hasSymbol(committed, old)),
  });
}

/** In the whole project, and in the submodules that hold one of `files`. Empty if nothing is added to those files. */
export async function readUncommittedSymbols(
  root: string,
  index: CodeIndex,
  files: string[],
): Promise<UncommittedSymbols> {
  // Most symbols are where the commit has them, and that is quickly known.
  if ((await compareWithCommit(root, index, files)).added.length === 0) return { added: [], gone: [] };
  return compareWithCommit(root, index, await listUncommittedSources(root, index, files));
}

/** Deleted ones too. In the whole project, and in the submodules that hold one of `files`. */
export async function listUncommittedSources(
  root: string,
  index: CodeIndex,
  files: string[],
): Promise<string[]> {
  const uncommitted = (await listUncommittedFiles(root, files)) ?? [];
  return uncommitted.filter((file) => index.scope.indexes(file) && !index.graph.file(file)?.test);
}

export async function filterFirstDrafts(
  root: string,
  index: CodeIndex,
  { added, gone }: UncommittedSymbols,
): Promise<CodeSymbol[]> {
  const settled = await listSettled(root, index, new Set(added.map(({ file }) => file)));
  return added.filter(
    (symbol) => !hasSymbol(settled, symbol) && !gone.some((old) => mayHaveBecome(old, symbol)),
  );
}

export function hasSymbol(symbols: SymbolId[], { file, name }: SymbolId): boolean {
  return symbols.some((symbol) => symbol.file === file && symbol.name === name);
}

export async function compareWithCommit(
  root: string,
  index: CodeIndex,
  files: string[],
): Promise<UncommittedSymbols> {
  const committed = await readCommittedFiles(root, files);
  const found: UncommittedSymbols = { added: [], gone: [] };
  for (const file of files) {
    const bytes = committed.get(file);
    if (bytes && index.bytes(file)?.equals(bytes)) continue;
    const before = bytes ? await listCommittedSymbols(index, file, bytes) : [];
    if (!before) continue;
    const today = index.graph.file(file);
    const now = today ? outermostSymbols(today) : [];
    found.added.push(...now.filter((symbol) => !hasSymbol(before, symbol)));
    found.gone.push(...before.filter((old) => !hasSymbol(now, old)));
  }
  return found;
}

/** Without the stubs. Nothing is known of a version that does not parse. */
async function listCommittedSymbols(
  index: CodeIndex,
  file: string,
  bytes: Buffer,
): Promise<CodeSymbol[] | undefined> {
  const known = lastParsed.get(file);
  if (known?.bytes.equals(bytes)) return known.symbols;
  const model = (await parseVersions(index, [[file, bytes]])).get(file)?.model;
  const symbols = model && outermostSymbols(model).filter(({ stub }) => !stub);
  lastParsed.set(file, { bytes: Buffer.from(bytes), symbols });
  return symbols;
}

/** Those with an accepted test, and those that an earlier commit of this branch had before they left. */
async function listSettled(root: string, index: CodeIndex, files: Set<string>): Promise<SymbolId[]> {
  const settled: SymbolId[] = [];
  for (const file of files) {
    const comments = listSuiteFiles(index, file).flatMap((path) => index.text(path)?.match(markerLine) ?? []);
    for (const marker of comments.map(readMarker))
      if (marker?.accepted) settled.push({ file, name: marker.symbol });
  }
  for (const { file, symbols } of await readAway(root, files)) {
    const agreed = symbols.filter(
      ({ was, tests }) => was?.committedHash || tests.some(({ accepted }) => accepted),
    );
    for (const { name } of await filterOfThisBranch(root, file, agreed)) settled.push({ file, name });
  }
  return settled;
}

/** By a renaming or a move, with any edits since. It errs towards yes, which costs a question and loses no bug. */
function mayHaveBecome(old: CodeSymbol, now: CodeSymbol): boolean {
  if (old.shapeHash === now.shapeHash || old.ownName === now.ownName) return true;
  const takesTheSame = old.parameters.every(({ name }, at) => now.parameters[at]?.name === name);
  return old.kind === now.kind && takesTheSame && (old.file === now.file || old.parameters.length > 0);
}
