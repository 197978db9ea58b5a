import type { CodeSymbol, FileModel } from '../../contracts/code-model.js';
import type { ReadLanguage } from '../../contracts/language.js';
import type { WrittenRoute } from '../../contracts/routes.js';
import { Lines } from '../../graph/lines.js';

export type Found = Omit<WrittenRoute, 'router'>;

/** Routes for the graph alone: one router a file, and no harness. */
export function routesBy(
  framework: string,
  read: (file: FileModel, text: string) => Found[],
): ReadLanguage['web'] {
  return async () => ({
    readRouting(_root, file, text) {
      const routes = read(file, text).map((route) => ({
        ...route,
        router: '<file>',
        method: route.method.toUpperCase(),
        path: `/${route.path}`
          .replace(/\{(\w+)[^}]*\}|(?<=\/):(\w+)|<(\w+)>/g, '{$1$2$3}')
          .replace(/(?<=.)\/+$/, ''),
      }));
      return { routers: [{ file: file.path, name: '<file>', framework, prefix: '' }], routes, mounts: [] };
    },
    routeHarnesses: () => [],
  });
}

/** `verb` captures the method in the name of a function's annotation, and `prefix` matches its class's. */
export function annotated({ symbols }: FileModel, verb: RegExp, prefix?: RegExp): Found[] {
  const ownPaths = ({ annotations = [] }: CodeSymbol) =>
    pathsIn(annotations.find((mark) => prefix?.test(mark)));
  return symbols.flatMap((symbol) => {
    const holder = symbols.find(({ name }) => name === symbol.parent);
    const named = (path: string) =>
      path
        .replace('[controller]', holder?.ownName.replace(/Controller$/, '') ?? '')
        .replace('[action]', symbol.ownName);
    return (symbol.kind === 'class' ? [] : (symbol.annotations ?? [])).flatMap((mark) => {
      const method = verb.exec(mark)?.slice(1).find(Boolean);
      const given = pathsIn(mark);
      // ASP.NET may give the path in an attribute of its own, and takes one with a slash from the root.
      const paths = (given[0] === '' ? ownPaths(symbol) : given).flatMap((path) =>
        mark.startsWith('Http') && /^~?\//.test(path)
          ? path.replace('~', '')
          : (holder ? ownPaths(holder) : ['']).map((outer) => `${outer}/${path}`),
      );
      return method
        ? paths.map((path) => ({ method, path: named(path), line: symbol.span.line, handler: symbol.name }))
        : [];
    });
  });
}

/** One empty path if the annotation gives none, and nothing if it gives anything but literals. */
function pathsIn(mark = ''): string[] {
  const given =
    /(?:^\w+\((?!\w+ ?=|\))|\b(?:value|path) ?= ?)([{[](?:"[^"]*"|[, ])*[}\]]|"[^"]*"(?! ?\+)|)/.exec(
      mark,
    )?.[1];
  return given === undefined ? [''] : Array.from(given.matchAll(/"([^"]*)"/g), ([, path = '']) => path);
}

/** Each match of a pattern with the groups `path`, `handler` and, unless any method will do, `method`. */
export function matched(text: string, pattern: RegExp): Found[] {
  const lines = new Lines(text);
  return Array.from(text.matchAll(pattern)).flatMap(({ groups = {}, index }) => {
    const { method = groups.inPath ?? 'ANY', path = '', handler = '' } = groups;
    const isComment = /^\s*(\/\/|#)/.test(text.slice(text.lastIndexOf('\n', index) + 1, index + 1));
    return isComment ? [] : [{ method, path, handler, line: lines.at(index) }];
  });
}
