// Finds the code that may keep a function's result. Only the first test to need that result calls the function.

import type { CodeIndex } from '../../analyse/code-index.js';
import type { CodeSymbol, Declaration, FileModel } from '../../contracts/code-model.js';
import { listTransitiveUses } from '../../graph/callees.js';
import type { ParsedText } from '../../graph/diff.js';

/** As in `lru_cache`, `memoize`, `SimpleLazyObject` and `once`. */
const namesCache = /cache|memoi[sz]|lazy|\bonce\b/i;
/** A variable that waits to be filled: `let client;`, `_client = None`, `seen = {}` or `const byId = new Map()`. */
export const startsEmpty =
  /^[^=]*$|=\s*(None|null|undefined|\{\s*\}|\[\s*\]|(new )?(dict|list|set|defaultdict|Map|WeakMap|Set)\b.*)[\s;]*$/s;
/** How many of the things that a cache uses are searched for a function. */
const mostUses = 100;

export interface Caches {
  /** The functions that use a variable which waits to be filled. They run whether or not the result is there. */
  filling: CodeSymbol[];
  /** What a library's cache stands in front of. No code of the project runs once the result is there. */
  wrapped: Declaration[];
}

const cachesByModel = new WeakMap<FileModel, Caches>();

/** Whether the file itself may keep a result of one of these functions. */
export function isRemembered(source: ParsedText, functions: CodeSymbol[]): boolean {
  const { filling, wrapped } = findCaches(source);
  const names = new Set(functions.map(({ ownName }) => ownName));
  return (
    functions.some((one) => filling.includes(one) || wrapped.includes(one)) ||
    wrapped.some((one) => one.kind === 'variable' && usesAny(one, names))
  );
}

/** The caches in other files that may keep a result of this function. */
export function findCachesAbove(index: CodeIndex, symbol: CodeSymbol, files: string[]): Caches {
  const leadsToIt = (cache: Declaration) =>
    listTransitiveUses(index.graph, cache, mostUses).some(
      ({ file, name }) => file === symbol.file && (name === symbol.name || name === symbol.parent),
    );
  const above: Caches = { filling: [], wrapped: [] };
  for (const file of files) {
    const model = index.graph.file(file);
    if (!model) continue;
    const { filling, wrapped } =
      cachesByModel.get(model) ?? findCaches({ model, text: index.text(file) ?? '' });
    // Python's recorder sees for itself what runs under such a decorator.
    const unseen = model.language === 'python' ? wrapped.filter(({ kind }) => kind === 'variable') : wrapped;
    above.filling.push(...filling.filter(leadsToIt));
    above.wrapped.push(...unseen.filter(leadsToIt));
  }
  return above;
}

export function listDecorators({ span, body }: CodeSymbol, text: string): string[] {
  return text.slice(span.start, body.start).match(/@[\w.]+/g) ?? [];
}

function findCaches({ model, text }: ParsedText): Caches {
  const readCode = ({ span }: Declaration) => text.slice(span.start, span.end);
  const variables = model.definitions.filter(({ kind }) => kind === 'variable');
  const stores = new Set(variables.filter((one) => startsEmpty.test(readCode(one))).map(({ name }) => name));
  const functions = model.symbols.filter(({ kind }) => kind !== 'class');
  const caches = {
    filling: functions.filter((one) => usesAny(one, stores)),
    wrapped: [
      ...functions.filter((one) => listDecorators(one, text).some(isCache)),
      ...variables.filter((one) => namesCache.test(readCode(one))),
    ],
  };
  cachesByModel.set(model, caches);
  return caches;
}

/** A cached property lives and dies with its instance. */
function isCache(decorator: string): boolean {
  return namesCache.test(decorator) && !decorator.includes('cached_property');
}

function usesAny({ uses }: Declaration, names: Set<string>): boolean {
  return uses.some(({ path, local }) => !local && names.has(path[0] ?? ''));
}
