// Gives an earlier version to the committed symbols that have none in their file: the renamed, the moved and the newly committed.

import type { CodeIndex } from '../../analyse/code-index.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Versions } from '../../contracts/versions.js';
import type { ParsedText } from '../../graph/diff.js';
import { outermostSymbols } from '../../graph/outermost.js';
import { noteVersions, readGoodVersions } from '../../judge/baseline/good-versions.js';
import { parseVersions } from '../../judge/baseline/versions.js';
import { compareWithCommit, hasSymbol, listUncommittedSources } from '../../judge/first-drafts.js';
import { type ParsedBytes, parseBytes } from '../../languages/parse-bytes.js';
import { groupBy } from '../../project/collections.js';
import { joinByName, readAway } from '../../state/away.js';
import { readMoves, writeMoves } from '../../state/moves.js';
import { findRegressedFiles, readFailingTests } from '../record-findings.js';
import { composeEarlier, findOrigin, type Origin } from './compose-earlier.js';
import { findSymbol, noteDepartures, parseCommitted } from './departures.js';
import { type Move, pairMoves } from './pair-moves.js';

/**
 * Puts their old code into the last good version of their files, and gives those versions. `good` has the last good
 * versions of the `changed` files.
 */
export async function recallArrivals(
  root: string,
  index: CodeIndex,
  changed: string[],
  good: Versions,
): Promise<Versions> {
  const reshaped = changed.filter((file) => hasOtherSymbols(index, file, good));
  if (reshaped.length === 0) return new Map();
  const uncommitted = await compareWithCommit(
    root,
    index,
    await listUncommittedSources(root, index, reshaped),
  );
  const moves = await pairMoves(index, uncommitted, (file) => parseCommitted(root, file));
  const due = moves.filter(({ from, to }) => reshaped.includes(from.file) || reshaped.includes(to.file));

  const composed: [file: string, bytes: Buffer][] = [];
  for (const file of new Set([...reshaped.filter((one) => good.has(one)), ...due.map(({ to }) => to.file)])) {
    const own = moves.filter(({ to }) => to.file === file);
    const bytes = await recallInFile(root, index, file, own);
    if (bytes) composed.push([file, bytes]);
  }
  return parseVersions(index, composed);
}

/** The same against a commit, of which `versions` has all the changed files. It stores nothing. */
export async function traceArrivals(
  index: CodeIndex,
  changed: string[],
  versions: Versions,
): Promise<Versions> {
  const listSymbols = (model?: ParsedText['model']) => (model?.test === false ? outermostSymbols(model) : []);
  const reshaped = changed.filter((file) => hasOtherSymbols(index, file, versions));
  const now = reshaped.flatMap((file) => listSymbols(index.graph.file(file)));
  const before = reshaped.flatMap((file) => listSymbols(versions.get(file)?.model));
  const added = now.filter((symbol) => !hasSymbol(before, symbol));
  const gone = before.filter((old) => !old.stub && !hasSymbol(now, old));
  const moves = await pairMoves(index, { added, gone }, async (file) => versions.get(file));

  const composed: [file: string, bytes: Buffer][] = [];
  for (const [file, own] of groupBy(moves, ({ to }) => to.file)) {
    const today = readToday(index, file);
    const origins = new Map(own.map(({ from, to, version }) => [to.name, { declaration: from, version }]));
    const bytes = today && (await composeEarlier(today, versions.get(file), origins));
    if (bytes) composed.push([file, bytes]);
  }
  return parseVersions(index, composed);
}

/**
 * While a finding holds a file's last good version back, its edited first drafts move on alone. Otherwise one would be
 * compared with an early draft once it is committed. One that other code calls stays, for that code to be compared through.
 */
export async function advanceDrafts(root: string, index: CodeIndex, drafts: CodeSymbol[]): Promise<void> {
  const held = drafts.length > 0 ? findRegressedFiles(await readFailingTests(root)) : new Set();
  const isCalled = (draft: CodeSymbol) =>
    index.graph
      .callers(draft)
      .some(({ file, symbol }) => !index.graph.file(file)?.test && !drafts.includes(symbol as CodeSymbol));
  const due = drafts.filter((draft) => held.has(draft.file) && !isCalled(draft));
  for (const [file, own] of groupBy(due, (draft) => draft.file)) {
    const today = readToday(index, file);
    const good = await parseGood(root, index, file);
    // A later save has its own check.
    if (!today || !good || !own.every((draft) => today.model.symbols.includes(draft))) continue;
    const origins = new Map(own.map((draft) => [draft.name, { declaration: draft, version: today }]));
    const composed = await composeEarlier(today, good, origins);
    if (composed) await noteVersions(root, new Map([[file, today.bytes]]), () => composed);
  }
}

/** Whether a source file has gained or lost a symbol. Most saves do neither, and need not wait for git. */
function hasOtherSymbols(index: CodeIndex, file: string, versions: Versions): boolean {
  const now = index.graph.file(file);
  const before = versions.get(file);
  if (now?.test || index.problem(file) || !index.scope.indexes(file)) return false;
  if (!now || !before) return true;
  return before.changed.some(({ name }) => !findSymbol(now, name) || !findSymbol(before.model, name));
}

function readToday(index: CodeIndex, file: string): ParsedBytes | undefined {
  const model = index.graph.file(file);
  const bytes = index.bytes(file);
  return model && bytes && !index.problem(file) ? { model, bytes, text: index.text(file) ?? '' } : undefined;
}

async function recallInFile(
  root: string,
  index: CodeIndex,
  file: string,
  moves: Move[],
): Promise<Buffer | undefined> {
  const today = readToday(index, file);
  if (!today) return undefined;
  const good = await parseGood(root, index, file);
  const noted = await readMoves(root, file);
  // A copy is in the last good version before its original goes, and only then is it a move.
  const isTakenIn = ({ from, to }: Move) =>
    findSymbol(good?.model, to.name) &&
    noted.some((one) => one.name === to.name && hasSymbol([from], one.from));
  const origins = good ? await findNewlyCommitted(root, today, good) : new Map<string, Origin>();
  for (const move of moves)
    if (!isTakenIn(move)) origins.set(move.to.name, await findLastGood(root, index, move));
  const composed = origins.size > 0 ? await composeEarlier(today, good, origins) : undefined;
  if (!composed) return undefined;

  if (good) await noteDepartures(root, file, good.bytes, composed);
  await noteVersions(root, new Map([[file, today.bytes]]), () => composed);
  const taken = moves.map(({ from, to }) => ({ from: { file: from.file, name: from.name }, name: to.name }));
  if (taken.length > 0) await writeMoves(root, file, taken);
  return composed;
}

/** While a finding holds a file's last good version back, what is added and committed does not get there. */
async function findNewlyCommitted(
  root: string,
  today: ParsedText,
  good: ParsedText,
): Promise<Map<string, Origin>> {
  const origins = new Map<string, Origin>();
  const unknown = outermostSymbols(today.model).filter(({ name }) => !findSymbol(good.model, name));
  const committed = unknown.length > 0 ? await parseCommitted(root, today.model.path) : undefined;
  for (const { name } of unknown) {
    const origin = committed && findOrigin(committed, name);
    if (origin) origins.set(name, origin);
  }
  return origins;
}

/** An edit that was good before the move stays so. The symbol is in its old file's last good version, or has left that. */
async function findLastGood(root: string, index: CodeIndex, { from, version }: Move): Promise<Origin> {
  const good = await parseGood(root, index, from.file);
  const inGood = good && findOrigin(good, from.name);
  if (inGood) return inGood;
  const [record] = await readAway(root, [from.file]);
  const entries = record?.symbols.filter(
    ({ name, was }) => name === from.name && was?.committedHash === from.codeHash,
  );
  const base64 = record?.versions[joinByName(entries ?? [])[0]?.was?.version ?? ''];
  const left = base64 ? await parseBytes(from.file, Buffer.from(base64, 'base64')) : undefined;
  return (left && findOrigin(left, from.name)) ?? { declaration: from, version };
}

async function parseGood(root: string, index: CodeIndex, file: string): Promise<ParsedBytes | undefined> {
  const bytes = (await readGoodVersions(root, index, [file])).get(file);
  return bytes && parseBytes(file, bytes);
}
