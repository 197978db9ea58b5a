// Decides whether an edit can show only in a test that calls the edited functions.

import type { CodeSymbol, Declaration } from '../../contracts/code-model.js';
import { diffFiles, type ParsedText } from '../../graph/diff.js';
import { isComponent } from '../../project/file-kinds.js';

/** As in `lru_cache`, `memoize`, `SimpleLazyObject` and `once`. */
const namesCache = /cache|memoi[sz]|lazy|\bonce\b/i;
/** A variable that waits to be filled: `let client;`, `_client = None`, `seen = {}` or `const byId = new Map()`. */
export const startsEmpty =
  /^[^=]*$|=\s*(None|null|undefined|\{\s*\}|\[\s*\]|(new )?(dict|list|set|defaultdict|Map|WeakMap|Set)\b.*)[\s;]*$/s;

/** The functions whose bodies changed. Nothing if the edit could matter to a test that calls none of them. */
export function findEditedFunctions(before: ParsedText, after: ParsedText): CodeSymbol[] | undefined {
  // A compiler rewrites a component, so the names of the functions that ran are not those of its symbols.
  if (isComponent(after.model.path)) return undefined;
  const { added, removed, docsChanged, codeChanged, affected, any } = diffFiles(before.model, after.model);
  if (!any) return [];
  if (docsChanged.length > 0) return undefined;
  const isOutermost = matchOutermost(after);
  if (added.some(isOutermost) || removed.some(matchOutermost(before))) return undefined;
  const edited = codeChanged.filter(isOutermost);
  const was = before.model.symbols.filter(({ name }) => edited.some((now) => now.name === name));
  const isClass = ({ kind }: CodeSymbol) => kind === 'class';
  if ([...added, ...removed].some(isClass)) return undefined;
  if (removeBodies(before.text, was) !== removeBodies(after.text, edited)) return undefined;
  return isRemembered(after, [...edited, ...affected.filter(isOutermost)]) ? undefined : edited;
}

/** Functions and methods, as opposed to classes and what is nested in a function. */
function matchOutermost({ model }: ParsedText): (symbol: CodeSymbol) => boolean {
  const kinds = new Map(model.symbols.map(({ name, kind }) => [name, kind]));
  return ({ kind, parent = '' }) => kind !== 'class' && (kinds.get(parent) ?? 'class') === 'class';
}

/** The text around these bodies. A `yield` in one decides whether a call runs it at all. */
function removeBodies(text: string, symbols: CodeSymbol[]): string {
  let frame = '';
  let at = 0;
  for (const { body, generator } of symbols.toSorted((a, b) => a.body.start - b.body.start)) {
    frame += `${text.slice(at, body.start)}\0${generator}`;
    at = Math.max(at, body.end);
  }
  return frame + text.slice(at);
}

/** Whether the file may keep a result of one of these functions, so that only the first test to need it calls them. */
function isRemembered({ model, text }: ParsedText, functions: CodeSymbol[]): boolean {
  const variables = model.definitions.filter(({ kind }) => kind === 'variable');
  const readCode = ({ span }: Declaration) => text.slice(span.start, span.end);
  const stores = new Set(variables.filter((one) => startsEmpty.test(readCode(one))).map(({ name }) => name));
  const names = new Set(functions.map(({ ownName }) => ownName));
  const usesAny = ({ uses }: Declaration, wanted: Set<string>) =>
    uses.some(({ path, local }) => !local && wanted.has(path[0] ?? ''));
  const listDecorators = ({ span, body }: CodeSymbol) =>
    text.slice(span.start, body.start).match(/@[\w.]+/g) ?? [];
  // A cached property lives and dies with its instance.
  const isCache = (decorator: string) => namesCache.test(decorator) && !decorator.includes('cached_property');
  return (
    functions.some((one) => listDecorators(one).some(isCache) || usesAny(one, stores)) ||
    variables.some((one) => usesAny(one, names) && namesCache.test(readCode(one)))
  );
}
