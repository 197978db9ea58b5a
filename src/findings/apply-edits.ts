// Makes a version of a file that has the edits of some symbols, and none of the others.

import MagicString from 'magic-string';
import type { Declaration, FileModel } from '../contracts/code-model.js';
import { hashCodeBehind, listNamesBehind } from '../graph/code-hash.js';
import { listDeclarations, type ParsedText } from '../graph/diff.js';
import { type ParsedBytes, parseBytes } from '../languages/parse-bytes.js';

/**
 * The version in which these symbols are as in `now`, and every other is as in `before`. Nothing if the edits cannot be
 * told apart, as when another symbol has changed through its imports.
 */
export async function applyEdits(
  before: ParsedText,
  now: ParsedBytes,
  symbols: string[],
): Promise<Buffer | undefined> {
  const applied = new Set(symbols.flatMap((symbol) => listOwnParts(before.model, now.model, symbol)));
  const text = undoOtherEdits(before, now, applied);
  const result = text === now.text ? now : await parseBytes(now.model.path, Buffer.from(text));
  if (!result) return undefined;

  const isAsBefore = (name: string) =>
    hashCodeBehind(result.model, name) === hashCodeBehind(before.model, name);
  const usesApplied = (name: string) => listNamesBehind(before.model, name).some((used) => applied.has(used));
  const ownHashes = new Map(result.model.symbols.map(({ name, codeHash }) => [name, codeHash]));
  const isExact = before.model.symbols.every(({ name, codeHash }) => {
    if (applied.has(name)) return true;
    return usesApplied(name) ? ownHashes.get(name) === codeHash : isAsBefore(name);
  });
  return isExact ? result.bytes : undefined;
}

/**
 * A symbol with the constants, imports and private helpers that it uses in either version. What is exported answers for
 * itself. The empty name stands for all that is in no symbol.
 */
function listOwnParts(before: FileModel, now: FileModel, symbol: string): string[] {
  if (symbol === '') return [...before.definitions, ...now.definitions].map(({ name }) => name);
  const exported = new Set(now.symbols.filter(({ access }) => access).map(({ name }) => name));
  const used = [...listNamesBehind(before, symbol), ...listNamesBehind(now, symbol)];
  return [symbol, ...used.filter((name) => !exported.has(name))];
}

function undoOtherEdits(before: ParsedText, now: ParsedText, applied: Set<string>): string {
  const earlier = new Map(listDeclarations(before.model).map((one) => [one.name, one]));
  const declarations = listDeclarations(now.model);
  const holdsApplied = ({ span }: Declaration) =>
    declarations.some(
      (one) => applied.has(one.name) && one.span.start >= span.start && one.span.end <= span.end,
    );
  const text = new MagicString(now.text);
  let undoneUpTo = 0;
  for (const declaration of declarations) {
    const { name, span, codeHash } = declaration;
    const old = earlier.get(name);
    if (!old || old.codeHash === codeHash || span.start < undoneUpTo || holdsApplied(declaration)) continue;
    text.overwrite(span.start, span.end, before.text.slice(old.span.start, old.span.end));
    undoneUpTo = span.end;
  }
  return text.toString();
}
