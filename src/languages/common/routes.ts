import { Lines } from '../../graph/lines.js';
import type { CodeSymbol, FileModel } from '../../graph/model.js';
import type { WrittenRoute } from '../../graph/route.js';
import type { ReadLanguage } from '../contract/language.js';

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
  const pathIn = (mark = '') => /(?:\(|(?:value|path) ?= ?)[{[]?"([^"]*)"/.exec(mark)?.[1] ?? '';
  const prefixOf = ({ parent }: CodeSymbol) =>
    pathIn(
      symbols.find(({ name }) => name === parent)?.annotations?.find((mark) => prefix?.test(mark)),
    ).replace('[controller]', parent?.replace(/Controller$/, '') ?? '');
  return symbols.flatMap((symbol) =>
    (symbol.kind === 'class' ? [] : (symbol.annotations ?? [])).flatMap((mark) => {
      const method = verb.exec(mark)?.slice(1).find(Boolean);
      const path = `${prefixOf(symbol)}/${pathIn(mark)}`;
      return method ? [{ method, path, line: symbol.span.line, handler: symbol.name }] : [];
    }),
  );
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
