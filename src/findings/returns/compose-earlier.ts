// Makes an earlier version for a file whose symbols have come from elsewhere: their old code, under today's names and imports.

import MagicString from 'magic-string';
import { type Declaration, type FileModel, isSymbol } from '../../contracts/code-model.js';
import { listNamesBehind } from '../../graph/code-hash.js';
import { listDeclarations, type ParsedText } from '../../graph/diff.js';
import { type ParsedBytes, parseBytes } from '../../languages/parse-bytes.js';
import { decode, encodeLike } from '../../project/decode.js';

/** A declaration in another version, or in another file. */
export interface Origin {
  declaration: Declaration;
  version: ParsedText;
}

/** `export ` or `export default `, or nothing. */
const exportWords = /^(?:export\s+(?:default\s+)?)?/;
const betweenNames = /([^\p{L}\p{N}_$#]+)/u;

/** Each of `origins`, which is by today's name, is as it was there. All else is as in `earlier`. Nothing if that does not parse. */
export async function composeEarlier(
  today: ParsedBytes,
  earlier: ParsedText | undefined,
  origins: Map<string, Origin>,
): Promise<Buffer | undefined> {
  const needed = listNeeded(origins);
  const missing = [...new Map([...(earlier ? listTopLevel(earlier) : []), ...needed]).values()].filter(
    ({ declaration }) => !isBound(today.model, declaration.name),
  );
  const text = new MagicString(today.text);
  const unknown: Declaration[] = [];
  let replacedUpTo = 0;
  for (const now of listDeclarations(today.model)) {
    const { name, span } = now;
    if (span.start < replacedUpTo) continue;
    const old = earlier && findOrigin(earlier, name);
    // A class that stayed is left to its methods.
    if (old && now.kind === 'class' && !origins.has(name)) continue;
    const origin = origins.get(name) ?? old ?? needed.get(name);
    if (origin)
      text.overwrite(span.start, span.end, origin === old ? spell(old) : spellAs(now, today, origin));
    else if (isSymbol(now) && !now.parent) unknown.push(now);
    replacedUpTo = span.end;
  }
  insertMissing(text, today, origins, missing);
  const composed = encodeLike(decode(today.bytes), dropUnlessNamed(text, unknown));
  return (await parseBytes(today.model.path, composed))?.bytes;
}

export function findOrigin(version: ParsedText, name: string): Origin | undefined {
  const { symbols, definitions } = version.model;
  const declaration = [...symbols, ...definitions].find((one) => one.name === name);
  return declaration && { declaration, version };
}

/** The old declarations under their old names, with the top-level helpers and constants that they use. In their order, by name. */
function listNeeded(origins: Map<string, Origin>): Map<string, Origin> {
  const needed = new Map<string, Origin>();
  for (const { declaration: moved, version } of origins.values()) {
    const members = version.model.symbols.filter(({ parent }) => parent === moved.name);
    const names = new Set([moved, ...members].flatMap(({ name }) => listNamesBehind(version.model, name)));
    for (const [name, origin] of listTopLevel(version)) if (names.has(name)) needed.set(name, origin);
    needed.set(moved.name, { declaration: moved, version });
  }
  return needed;
}

function listTopLevel(version: ParsedText): [name: string, origin: Origin][] {
  return listDeclarations(version.model)
    .filter(({ name }) => !name.includes('.'))
    .map((declaration) => [declaration.name, { declaration, version }]);
}

function isBound({ symbols, definitions, imports }: FileModel, name: string): boolean {
  const isImported = imports.some(({ bindings }) => bindings.some(({ local }) => local === name));
  return isImported || [...symbols, ...definitions].some((one) => one.name === name);
}

function spell({ declaration: { span }, version }: Origin): string {
  return version.text.slice(span.start, span.end);
}

/** The old text, named and exported as `now` is. */
function spellAs(now: Declaration, today: ParsedText, origin: Origin): string {
  const exported = exportWords.exec(today.text.slice(now.span.start, now.span.end))?.[0] ?? '';
  const text = spell(origin).replace(exportWords, exported);
  const old = origin.declaration;
  if (!isSymbol(old) || !isSymbol(now) || old.ownName === now.ownName) return text;
  // Only where it is declared. A decorator or a message may have the name too.
  const lines = text.split('\n').map((line) => line.split(betweenNames));
  const head = lines.find((words) => words.includes(old.ownName) && !words.join('').trim().startsWith('@'));
  head?.splice(head.indexOf(old.ownName), 1, now.ownName);
  return lines.map((words) => words.join('')).join('\n');
}

/** Each goes before the first symbol of its class, or of the file, that has an origin or holds one. Old callers find a renamed one so. */
function insertMissing(
  text: MagicString,
  today: ParsedText,
  origins: Map<string, Origin>,
  missing: Origin[],
): void {
  const names = [...origins.keys()];
  const arrived = today.model.symbols.filter(({ name }) =>
    names.some((one) => `${one}.`.startsWith(`${name}.`)),
  );
  for (const origin of missing) {
    const parent = isSymbol(origin.declaration) ? origin.declaration.parent : undefined;
    const first = arrived.find((symbol) => symbol.parent === parent);
    if (!first) continue;
    const { start } = first.span;
    const indent = today.text.slice(today.text.lastIndexOf('\n', start) + 1, start).replace(/\S.*/, '');
    text.appendLeft(start, `${spell(origin).replace(/^export\s+default\s+/, '')}\n${indent}`);
  }
}

/** A new symbol is in no earlier version. But the file must load, and a line such as `export { tax }` would need it. */
function dropUnlessNamed(text: MagicString, symbols: Declaration[]): string {
  const without = text.clone();
  for (const { span } of symbols) without.remove(span.start, span.end);
  const words = new Set(without.toString().split(betweenNames));
  return symbols.some(({ name }) => words.has(name)) ? text.toString() : without.toString();
}
