// Puts the symbols that have come back to a file into its last good version, so that each is compared with what it was.

import MagicString from 'magic-string';
import type { CodeIndex } from '../../analyse/code-index.js';
import { type CodeSymbol, type Declaration, type FileModel, isSymbol } from '../../contracts/code-model.js';
import { listDeclarations } from '../../graph/diff.js';
import { isSameText } from '../../judge/baseline/follow-version.js';
import { noteVersions, readGoodVersions } from '../../judge/baseline/good-versions.js';
import { type ParsedBytes, parseBytes } from '../../languages/parse-bytes.js';
import { decode, encodeLike } from '../../project/decode.js';
import {
  type AwayFile,
  type AwaySymbol,
  type FormerCode,
  filterOfThisBranch,
  joinByName,
} from '../../state/away.js';
import { findSymbol, isWhole, listParameters, parseCommitted, standsFor } from './departures.js';

/** Gives the symbols of the record that are back, and that lacked their tests or their place in the last good version. */
export async function recallSymbols(root: string, index: CodeIndex, record: AwayFile): Promise<AwaySymbol[]> {
  const { file } = record;
  const model = index.graph.file(file);
  const bytes = index.bytes(file);
  const present = record.symbols.filter(({ name }) => findSymbol(model, name)?.stub === false);
  if (!model || !bytes || present.length === 0) return [];
  const goodBytes = (await readGoodVersions(root, index, [file])).get(file);
  const good = goodBytes && (await parseBytes(file, goodBytes));
  const isForgotten = ({ name, was }: AwaySymbol) => {
    if (!good || !was) return false;
    const now = findSymbol(model, name) as CodeSymbol;
    const lastGood = findSymbol(good.model, name);
    return !standsFor(lastGood, now) || hasRegainedParameters(lastGood, now, was);
  };
  // A symbol stays in the record for a week after it is back, and no save in that time should wait for git.
  const isDue = (away: AwaySymbol) => away.tests.length > 0 || isForgotten(away);
  if (!present.some(isDue)) return [];
  const committed = await parseCommitted(root, file);
  const back = (await filterRelated(root, file, present, committed?.model))
    .filter(isDue)
    .filter((away) => !isNamesake(away, model, committed?.model));

  // The last good version of a file that is as committed lacks a symbol only if the commit came before the save's check.
  const isJustCommitted = isSameText(bytes, committed?.bytes);
  const origins = new Map<string, ParsedBytes>();
  const readVersion = rememberParsed(record);
  for (const { name, was } of back.filter(isForgotten)) {
    if (!was) continue;
    // A commit that has changed it meanwhile knows better.
    const committedHash = findSymbol(committed?.model, name)?.codeHash ?? was.committedHash;
    const isOutdated = committedHash !== was.committedHash && !isJustCommitted;
    const origin = isOutdated ? committed : ((await readVersion(was)) ?? committed);
    const old = findSymbol(origin?.model, name);
    if (
      origin &&
      old &&
      standsFor(findSymbol(model, name), old) &&
      !isWhole(findSymbol(good?.model, name), old)
    )
      origins.set(name, origin);
  }
  if (good && origins.size > 0) {
    const today = { model, bytes, text: index.text(file) ?? '' };
    await noteVersions(root, new Map([[file, bytes]]), () => composeVersion(today, good, origins));
  }
  return back;
}

/** What left on another branch counts only if this branch's commit has it too, as when a stash brought the cut here. */
async function filterRelated(
  root: string,
  file: string,
  symbols: AwaySymbol[],
  committed: FileModel | undefined,
): Promise<AwaySymbol[]> {
  const own = await filterOfThisBranch(root, file, symbols);
  const shared = symbols.filter((away) => !own.includes(away) && findSymbol(committed, away.name));
  return joinByName([...shared, ...own]);
}

/** Once its removal is committed, the name alone does not make a symbol the old one. */
function isNamesake({ name, was }: AwaySymbol, today: FileModel, committed: FileModel | undefined): boolean {
  if (!was || !committed || findSymbol(committed, name)) return false;
  return listParameters(findSymbol(today, name) as CodeSymbol).join() !== was.parameters.join();
}

function hasRegainedParameters(lastGood: CodeSymbol, now: CodeSymbol, { parameters }: FormerCode): boolean {
  const names = listParameters(now);
  return lastGood.parameters.length < parameters.length && parameters.every((name) => names.includes(name));
}

/** Symbols that left together share one version. */
function rememberParsed({ file, versions }: AwayFile): (was: FormerCode) => Promise<ParsedBytes | undefined> {
  const parsed = new Map<string, ParsedBytes | undefined>();
  return async ({ version }) => {
    const base64 = versions[version];
    if (base64 && !parsed.has(version))
      parsed.set(version, await parseBytes(file, Buffer.from(base64, 'base64')));
    return parsed.get(version);
  };
}

/** A version with each returned symbol as in its origin, and all else as in `good`. `origins` is by name. */
async function composeVersion(
  today: ParsedBytes,
  good: ParsedBytes,
  origins: Map<string, ParsedBytes>,
): Promise<Buffer | undefined> {
  const versions = [...new Set(origins.values())];
  const [only] = versions;
  if (only && versions.length === 1 && holdsRest(only.model, good.model, origins)) return only.bytes;

  const text = new MagicString(today.text);
  let replacedUpTo = 0;
  for (const now of listDeclarations(today.model)) {
    if (now.span.start < replacedUpTo) continue;
    const origin = origins.get(now.name);
    // A class that stayed is left to its methods. A constant may have left and come back with the symbol.
    if (!origin && now.kind === 'class') continue;
    const others = isSymbol(now) ? [good] : [good, ...versions];
    const old = spellAsIn(origin ? [origin] : others, now);
    if (old === undefined) continue;
    text.overwrite(now.span.start, now.span.end, old);
    replacedUpTo = now.span.end;
  }
  const composed = encodeLike(decode(today.bytes), text.toString());
  // Old lines may not fit their new place, as after a change of indentation.
  return (await parseBytes(today.model.path, composed))?.bytes ?? only?.bytes;
}

/** Whether nothing else was done to the file while the symbols were away. */
function holdsRest(origin: FileModel, good: FileModel, returned: Map<string, unknown>): boolean {
  const hashes = new Map(listDeclarations(origin).map(({ name, codeHash }) => [name, codeHash]));
  return listDeclarations(good).every(
    ({ name, codeHash }) => returned.has(name) || hashes.get(name) === codeHash,
  );
}

/** The declaration's text in the first of the versions that has it. */
function spellAsIn(versions: ParsedBytes[], { name }: Declaration): string | undefined {
  for (const { model, text } of versions) {
    const old = [...model.symbols, ...model.definitions].find((one) => one.name === name);
    if (old) return text.slice(old.span.start, old.span.end);
  }
  return undefined;
}
