import type { Language } from '../../contracts/language.js';
import { readByShape } from '../common/language.js';
import { defineRoutes, type FoundRoute, matchRoutes } from '../common/routes.js';

/** `mux.HandleFunc("GET /carts", list)`, `api.GET("/carts", list)` */
const route =
  /\b(?<path>\w+\.(?:Handle(?:Func)?|(?<method>GET|POST|PUT|PATCH|DELETE|Get|Post|Put|Patch|Delete))\("(?:(?<inPath>[A-Z]+) )?\/[^"\n]*)", ?(?<handler>[\w.]+)\)/g;

export const go: Language = {
  id: 'go',
  title: 'Go',
  names: ['go', 'golang'],
  manifests: ['go.mod', 'go.work'],
  frameworks: ['go'],
  extensions: ['.go'],
  settings: /(^|\/)go\.(mod|work)$/,
  ...readByShape(() => import('./shape.js')),
  ignores: /(^|\/)(vendor|testdata)\//,
  resolver: async () => (await import('./resolver.js')).createResolver,
  testSyntax: async () => (await import('./tests/form.js')).testSyntax,
  probes: async () => (await import('./probes.js')).probes,
  mayServe: ({ imports }) =>
    imports.some(({ specifier }) => /^net\/http$|\/(gin|echo|chi)(\/v\d+)?$/.test(specifier)),
  web: defineRoutes('go', (_file, text) => findRoutes(text)),
};

/** `Get` is a common name, so it counts only in a file that uses chi. */
function findRoutes(text: string): FoundRoute[] {
  const prefixes = new Map<string, string>();
  for (const [, name = '', outer = '', prefix] of text.matchAll(/\b(\w+) :?= (\w+)\.Group\("([^"\n]*)"/g))
    prefixes.set(name, `${prefixes.get(outer) ?? ''}/${prefix}`);
  const usesChi = text.includes('/go-chi/');
  return matchRoutes(text, route)
    .filter(({ method }) => usesChi || method === method.toUpperCase())
    .map((found) => {
      const [, receiver = '', path] = /^(\w+)[^/]*(.*)/.exec(found.path) ?? [];
      return { ...found, path: `${prefixes.get(receiver) ?? ''}${path}` };
    });
}
