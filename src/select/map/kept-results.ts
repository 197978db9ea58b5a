// Finds the code that may keep a function's result. Only the first test to need that result calls the function.

import type { CodeIndex } from '../../analyse/code-index.js';
import type { CodeSymbol, Declaration, FileModel } from '../../contracts/code-model.js';
import { listTransitiveUses } from '../../graph/callees.js';
import type { ParsedText } from '../../graph/diff.js';

/** As in `lru_cache`, `memoize`, `SimpleLazyObject` and `once`. */
const namesCache = /cache|memoi[sz]|lazy|\bonce\b/i;
/** A table such as `urlpatterns = [`, which keeps nothing though one of its rows says `reverse_lazy`. */
const isList = /^[^=]*= *\[/;
/** A variable that waits to be filled: `let client;`, `_client = None`, `seen = {}` or `const byId = new Map()`. */
export const startsEmpty =
  /^[^=]*$|=\s*(None|null|undefined|\{\s*\}|\[\s*\]|(new )?(dict|list|set|defaultdict|Map|WeakMap|Set)\b.*)[\s;]*$/s;
/** What the text of a file with such a variable shows. */
const signsOfStore = [
  // One that a function can assign: `let client`, or `global _client`.
  /^(export )?(let|var) |^[ \t]+global /m,
  // An empty container at the top: `seen = {}`, `const byId: Map<string, Row> = new Map()`.
  /^(export )?(const )?[\w$]+ *(:(=>|[^=]){1,300})?=\s*(None|null|undefined|\{\s*\}|\[\s*\]|(new )?(dict|list|set|defaultdict|Map|WeakMap|Set)\b)/m,
];
/** How many of the things that a cache uses are searched for a function. */
const mostUses = 100;

export interface Caches {
  /** The functions that use a variable which waits to be filled. They run whether or not the result is there. */
  filling: CodeSymbol[];
  /** What a library's cache stands in front of. No code of the project runs once the result is there. */
  wrapped: Declaration[];
}

const noCaches: Caches = { filling: [], wrapped: [] };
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

/** Gives, for any function of `source`, the caches in these other files that may keep its result. */
export function findCachesAbove(
  index: CodeIndex,
  source: string,
  files: string[],
): (symbol: CodeSymbol) => Caches {
  const found = files.map((file) => readCaches(index, file));
  const filling = found.flatMap((one) => one.filling);
  const wrapped = found.flatMap((one) => one.wrapped);
  const usedNames = new Map<Declaration, string[]>();
  for (const cache of [...filling, ...wrapped]) {
    const used = listTransitiveUses(index.graph, cache, mostUses).filter(({ file }) => file === source);
    usedNames.set(
      cache,
      used.map(({ name }) => name),
    );
  }
  return (symbol) => {
    const leadsToIt = (cache: Declaration) =>
      usedNames.get(cache)?.some((name) => name === symbol.name || name === symbol.parent);
    return { filling: filling.filter(leadsToIt), wrapped: wrapped.filter(leadsToIt) };
  };
}

/** A save can have thousands of dependents, so only those whose text shows a sign of a cache are parsed. */
function readCaches(index: CodeIndex, file: string): Caches {
  const model = index.graph.file(file);
  if (!model) return noCaches;
  if (!cachesByModel.has(model)) {
    const text = index.text(file) ?? '';
    const hasSign = [namesCache, ...signsOfStore].some((sign) => sign.test(text));
    cachesByModel.set(model, hasSign ? findCaches({ model, text }) : noCaches);
  }
  const { filling, wrapped } = cachesByModel.get(model) ?? noCaches;
  // Python's recorder sees for itself what runs under such a decorator.
  const unseen = model.language === 'python' ? wrapped.filter(({ kind }) => kind === 'variable') : wrapped;
  return { filling, wrapped: unseen };
}

export function listDecorators({ span, body }: CodeSymbol, text: string): string[] {
  return text.slice(span.start, body.start).match(/@[\w.]+/g) ?? [];
}

function findCaches({ model, text }: ParsedText): Caches {
  const readCode = ({ span }: Declaration) => text.slice(span.start, span.end);
  const variables = model.definitions.filter(({ kind }) => kind === 'variable');
  const stores = new Set(variables.filter((one) => startsEmpty.test(readCode(one))).map(({ name }) => name));
  const functions = model.symbols.filter(({ kind }) => kind !== 'class');
  return {
    filling: functions.filter((one) => usesAny(one, stores)),
    wrapped: [
      ...functions.filter((one) => listDecorators(one, text).some(isCache)),
      ...variables.filter((one) => namesCache.test(readCode(one)) && !isList.test(readCode(one))),
    ],
  };
}

/** A cached property lives and dies with its instance. */
function isCache(decorator: string): boolean {
  return namesCache.test(decorator) && !decorator.includes('cached_property');
}

function usesAny({ uses }: Declaration, names: Set<string>): boolean {
  return uses.some(({ path, local }) => !local && names.has(path[0] ?? ''));
}
