// The routes of net/http, gin, echo and chi.
import { type Found, matched } from '../common/routes.js';

const route =
  /\b(?<path>\w+\.(?:Handle(?:Func)?|(?<method>GET|POST|PUT|PATCH|DELETE|Get|Post|Put|Patch|Delete))\("(?:(?<inPath>[A-Z]+) )?\/[^"\n]*)", ?(?<handler>[\w.]+)\)/g;

/** `Get` is a common name, so it counts only in a file that uses chi. */
export function goRoutes(text: string): Found[] {
  const prefixes = new Map<string, string>();
  for (const [, name = '', outer = '', prefix] of text.matchAll(/\b(\w+) :?= (\w+)\.Group\("([^"\n]*)"/g))
    prefixes.set(name, `${prefixes.get(outer) ?? ''}/${prefix}`);
  const usesChi = text.includes('/go-chi/');
  return matched(text, route)
    .filter(({ method }) => usesChi || method === method.toUpperCase())
    .map((found) => {
      const [, receiver = '', path] = /^(\w+)[^/]*(.*)/.exec(found.path) ?? [];
      return { ...found, path: `${prefixes.get(receiver) ?? ''}${path}` };
    });
}
