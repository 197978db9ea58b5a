// Finds HTTP routes by annotations or by patterns of text, for a language with no reader of its own.
import type { CodeSymbol, FileModel } from '../../contracts/code-model.js';
import type { ReadLanguage } from '../../contracts/language.js';
import type { Routing, WrittenRoute } from '../../contracts/routes.js';
import { Lines } from '../../graph/lines.js';

export type FoundRoute = Omit<WrittenRoute, 'router'>;

/** In `GetMapping("/a")` and `RequestMapping(path = {"/a", "/b"})`. It captures '' where the path is no literal. */
const pathArgument =
  /(?:^\w+\((?!\w+ ?=|\))|\b(?:value|path) ?= ?)([{[](?:"[^"]*"|[, ])*[}\]]|"[^"]*"(?! ?\+)|)/;

/** Routes for the graph alone: one router a file, and no harness. */
export function defineRoutes(
  framework: string,
  read: (file: FileModel, text: string) => FoundRoute[],
): ReadLanguage['web'] {
  return async () => ({
    readRouting(_root, file, text) {
      const routes = read(file, text).map((route) => ({
        ...route,
        method: route.method.toUpperCase(),
        path: `/${route.path}`
          .replace(/\{(\w+)[^}]*\}|(?<=\/):(\w+)|<(\w+)>/g, '{$1$2$3}')
          .replace(/(?<=.)\/+$/, ''),
      }));
      return createFileRouting(file.path, framework, routes);
    },
    routeHarnesses: () => [],
  });
}

/** For a file that is its own router. */
export function createFileRouting(file: string, framework: string, found: FoundRoute[]): Routing {
  const routes = found.map((route) => ({ router: '<file>', ...route }));
  return { routers: [{ file, name: '<file>', framework, prefix: '' }], routes, mounts: [] };
}

/** `verb` captures the method in the name of a function's annotation, and `prefix` matches its class's. */
export function findAnnotatedRoutes({ symbols }: FileModel, verb: RegExp, prefix?: RegExp): FoundRoute[] {
  const readPrefixes = (symbol: CodeSymbol | undefined) =>
    readPaths(symbol?.annotations?.find((mark) => prefix?.test(mark)));
  const routes: FoundRoute[] = [];
  for (const symbol of symbols.filter(({ kind }) => kind !== 'class')) {
    for (const mark of symbol.annotations ?? []) {
      const method = verb.exec(mark)?.slice(1).find(Boolean);
      if (!method) continue;
      const holder = symbols.find(({ name }) => name === symbol.parent);
      const given = readPaths(mark);
      // ASP.NET may give the path in an attribute of its own, and takes one with a slash from the root.
      const paths = (given[0] === '' ? readPrefixes(symbol) : given).flatMap((path) => {
        if (mark.startsWith('Http') && /^~?\//.test(path)) return path.replace('~', '');
        return readPrefixes(holder).map((outer) => `${outer}/${path}`);
      });
      for (const written of paths) {
        const path = written
          .replace('[controller]', holder?.ownName.replace(/Controller$/, '') ?? '')
          .replace('[action]', symbol.ownName);
        routes.push({ method, path, line: symbol.span.line, handler: symbol.name });
      }
    }
  }
  return routes;
}

/** One empty path if the annotation gives none, and nothing if it gives anything but literals. */
function readPaths(mark = ''): string[] {
  const given = pathArgument.exec(mark)?.[1];
  return given === undefined ? [''] : Array.from(given.matchAll(/"([^"]*)"/g), ([, path = '']) => path);
}

/** Each match of a pattern with the groups `path`, `handler` and, unless any method will do, `method`. */
export function matchRoutes(text: string, pattern: RegExp): FoundRoute[] {
  const lines = new Lines(text);
  const routes: FoundRoute[] = [];
  for (const { groups = {}, index } of text.matchAll(pattern)) {
    const { method = groups.inPath ?? 'ANY', path = '', handler = '' } = groups;
    const isComment = /^\s*(\/\/|#)/.test(text.slice(text.lastIndexOf('\n', index) + 1, index + 1));
    if (!isComment) routes.push({ method, path, handler, line: lines.at(index) });
  }
  return routes;
}
