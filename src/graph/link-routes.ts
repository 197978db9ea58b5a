import { type CodeSymbol, isSymbol } from '../contracts/code-model.js';
import type { Mount, Route, Router, Routing, WrittenRoute } from '../contracts/routes.js';
import type { CodeGraph } from './graph.js';
import { outermostSymbols } from './outermost.js';
import { SetMap } from './set-map.js';

const verbs = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];
const deepest = 8;
const mostWays = 4;

/** Joins what each file says into routes with whole paths. One on no known router or prefix is left out. */
export function linkRoutes(
  graph: CodeGraph,
  files: Map<string, Routing>,
  textOf: (file: string) => string,
): Route[] {
  const routerAt = (file: string, name: string, within?: string): Router | undefined => {
    const own = (path: string, wanted: string) => {
      const routers = files.get(path)?.routers ?? [];
      return routers.find((one) => one.name === wanted) ?? routers.find(({ factory }) => factory === wanted);
    };
    const local = own(file, `${within}.${name}`) ?? own(file, name);
    const declared = local ? undefined : graph.lookup(file, name);
    return local ?? (declared && own(declared.file, declared.name));
  };
  const parents = new SetMap<Router, { parent: Router; mount: Mount; file: string }>();
  const fill = (file: string, prefix: string) =>
    prefix.replace(/«([^»]*)»/g, (whole, name) => constantAt(graph, file, name, textOf) ?? whole);
  for (const [file, { mounts }] of files) {
    for (const mount of mounts) {
      const parent = routerAt(file, mount.router, mount.within);
      const child =
        'name' in mount.child
          ? routerAt(file, mount.child.name, mount.within)
          : files.get(graph.moduleAt(file, mount.child.specifier) ?? '')?.routers[0];
      if (parent && child && parent !== child)
        parents.add(child, { parent, mount: { ...mount, prefix: fill(file, mount.prefix) }, file });
    }
  }
  const waysTo = (router: Router, depth = 0): { routers: Route['routers']; path: string }[] => {
    const above = depth < deepest ? parents.get(router).slice(0, mostWays) : [];
    const prefix = fill(router.file, router.prefix);
    if (above.length === 0) return [{ routers: [{ ...router, outside: '', guards: [] }], path: prefix }];
    const ways = above.flatMap(({ parent, mount, file }) =>
      waysTo(parent, depth + 1).map(({ routers, path }) => ({
        routers: [
          ...routers,
          {
            ...router,
            outside: path + mount.prefix,
            guards: [
              ...(routers.at(-1)?.guards ?? []),
              ...(mount.guards ?? []).flatMap((name) =>
                routerAt(file, name, mount.within) ? [] : { file, name },
              ),
            ],
          },
        ],
        path: path + mount.prefix + (mount.replaces ? '' : prefix),
      })),
    );
    return [...new Map(ways.reverse().map((way) => [way.path, way])).values()].reverse().slice(0, mostWays);
  };
  return [...files].flatMap(([file, { routes }]) =>
    routes.flatMap((written) => {
      const router = routerAt(file, written.router, written.within);
      if (!router) return [];
      const own = fill(file, written.path);
      return handlersOf(graph, file, written, textOf).flatMap(({ method, handler }) =>
        waysTo(router)
          .filter(({ path }) => !(path + own).includes('«'))
          .map(({ routers, path }) => ({
            framework: router.framework,
            method,
            path: `/${path}${own}`.replace(/\/{2,}/g, '/'),
            file,
            line: written.line,
            handler,
            code: written.code ?? handler.span,
            owner: ownerOf(graph, handler),
            routers,
          })),
      );
    }),
  );
}

/** The text of `PREFIX`, `config.PREFIX` or `settings.PREFIX`, where its file gives that name one literal. */
function constantAt(graph: CodeGraph, file: string, name: string, textOf: (file: string) => string) {
  if (!/^[\w.]+$/.test(name)) return undefined;
  const parts = name.split('.');
  const home = (graph.lookup(file, name) ?? graph.lookup(file, parts[0] ?? ''))?.file ?? file;
  const given = new RegExp(`\\b${parts.at(-1)}(?:: \\w+)? ?[=:] ?(['"])([\\w/.-]*)\\1`, 'g');
  const values = new Set(Array.from(textOf(home).matchAll(given), (match) => match[2]));
  return values.size === 1 ? `/${[...values][0]}`.replace(/^\/(?=\/|$)/, '') : undefined;
}

/** A class answers by its methods, and a function to the methods that its code names. */
function handlersOf(graph: CodeGraph, file: string, written: WrittenRoute, textOf: (file: string) => string) {
  const handler = graph.symbol({ file, name: written.handler }) ?? graph.lookup(file, written.handler);
  if (!handler || !isSymbol(handler)) return [];
  if (written.method !== 'ANY') return [{ method: written.method, handler }];
  const methods = verbs.flatMap((method) => {
    const own = graph.symbol({ file: handler.file, name: `${handler.name}.${method.toLowerCase()}` });
    return own && handler.kind === 'class' ? [{ method, handler: own }] : [];
  });
  if (methods.length > 0) return methods;
  const { start, end } = written.code ?? handler.span;
  const code = textOf(handler.file).slice(start, end);
  const named = verbs.filter((verb) => new RegExp(`['"]${verb}['"]|require_${verb}`).test(code));
  const isLimited = named.length > 0 && /@(require_|api_view)/.test(code);
  return [...new Set([...(isLimited ? [] : ['GET']), ...named])].map((method) => ({ method, handler }));
}

function ownerOf(graph: CodeGraph, handler: CodeSymbol): CodeSymbol {
  const file = graph.file(handler.file);
  const holds = ({ span }: CodeSymbol) => span.start <= handler.span.start && handler.span.end <= span.end;
  const around = file ? outermostSymbols(file).filter(holds) : [];
  return around.find(({ kind }) => kind !== 'class') ?? handler;
}
