// Joins what each file says of routes into routes with whole paths.
import { type CodeSymbol, isSymbol } from '../contracts/code-model.js';
import type { Route, Router, RouterMount, Routing, WrittenRoute } from '../contracts/routes.js';
import type { CodeGraph } from './graph.js';
import { outermostSymbols } from './outermost.js';
import { SetMap } from './set-map.js';

const verbs = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];
const maxMountDepth = 8;
const maxWays = 4;

/** One way from an application down to a router. */
interface Way {
  routers: Route['routers'];
  path: string;
}

/** A route on no known router or prefix is left out. */
export function linkRoutes(
  graph: CodeGraph,
  files: Map<string, Routing>,
  readSource: (file: string) => string,
): Route[] {
  const routers = new MountedRouters(graph, files, readSource);
  const routes: Route[] = [];
  for (const [file, routing] of files) {
    for (const written of routing.routes) {
      const router = routers.find(file, written.router, written.within);
      if (!router) continue;
      const own = routers.fillConstants(file, written.path);
      const ways = routers.listWays(router).filter(({ path }) => !(path + own).includes('«'));
      for (const { method, handler } of findHandlers(graph, file, written, readSource)) {
        for (const way of ways) {
          routes.push({
            framework: router.framework,
            method,
            path: `/${way.path}${own}`.replace(/\/{2,}/g, '/'),
            file,
            line: written.line,
            handler,
            code: written.code ?? handler.span,
            owner: findOwner(graph, handler),
            routers: way.routers,
          });
        }
      }
    }
  }
  return routes;
}

class MountedRouters {
  private readonly parents = new SetMap<Router, { parent: Router; mount: RouterMount; file: string }>();

  constructor(
    private readonly graph: CodeGraph,
    private readonly files: Map<string, Routing>,
    private readonly readSource: (file: string) => string,
  ) {
    for (const [file, { mounts }] of files) {
      for (const mount of mounts) {
        const parent = this.find(file, mount.router, mount.within);
        const child =
          'name' in mount.child
            ? this.find(file, mount.child.name, mount.within)
            : files.get(graph.resolveImport(file, mount.child.specifier) ?? '')?.routers[0];
        if (parent && child && parent !== child)
          this.parents.add(child, {
            parent,
            mount: { ...mount, prefix: this.fillConstants(file, mount.prefix) },
            file,
          });
      }
    }
  }

  find(file: string, name: string, within?: string): Router | undefined {
    const local = this.findDeclared(file, `${within}.${name}`) ?? this.findDeclared(file, name);
    if (local) return local;
    const declared = this.graph.lookup(file, name);
    return declared && this.findDeclared(declared.file, declared.name);
  }

  /** Puts its value in the place of each `«CONSTANT»` that has one. */
  fillConstants(file: string, path: string): string {
    return path.replace(
      /«([^»]*)»/g,
      (whole, name) => readConstant(this.graph, file, name, this.readSource) ?? whole,
    );
  }

  listWays(router: Router, depth = 0): Way[] {
    const above = depth < maxMountDepth ? this.parents.get(router).slice(0, maxWays) : [];
    const prefix = this.fillConstants(router.file, router.prefix);
    if (above.length === 0) return [{ routers: [{ ...router, outside: '', guards: [] }], path: prefix }];
    const ways: Way[] = [];
    for (const { parent, mount, file } of above) {
      const ownGuards = (mount.guards ?? []).filter((name) => !this.find(file, name, mount.within));
      for (const { routers, path } of this.listWays(parent, depth + 1)) {
        const outside = path + mount.prefix;
        const guards = [...(routers.at(-1)?.guards ?? []), ...ownGuards.map((name) => ({ file, name }))];
        ways.push({
          routers: [...routers, { ...router, outside, guards }],
          path: mount.replaces ? outside : outside + prefix,
        });
      }
    }
    // Of several ways with one path, the first stays.
    return [...new Map(ways.reverse().map((way) => [way.path, way])).values()].reverse().slice(0, maxWays);
  }

  private findDeclared(file: string, wanted: string): Router | undefined {
    const routers = this.files.get(file)?.routers ?? [];
    return routers.find(({ name }) => name === wanted) ?? routers.find(({ factory }) => factory === wanted);
  }
}

/** The text of `PREFIX`, `config.PREFIX` or `settings.PREFIX`, where its file gives that name one literal. */
function readConstant(graph: CodeGraph, file: string, name: string, readSource: (file: string) => string) {
  if (!/^[\w.]+$/.test(name)) return undefined;
  const parts = name.split('.');
  const home = (graph.lookup(file, name) ?? graph.lookup(file, parts[0] ?? ''))?.file ?? file;
  const given = new RegExp(`\\b${parts.at(-1)}(?:: \\w+)? ?[=:] ?(['"])([\\w/.-]*)\\1`, 'g');
  const values = new Set(Array.from(readSource(home).matchAll(given), (match) => match[2]));
  return values.size === 1 ? `/${[...values][0]}`.replace(/^\/(?=\/|$)/, '') : undefined;
}

/** A class answers by its methods, and a function to the methods that its code names. */
function findHandlers(
  graph: CodeGraph,
  file: string,
  written: WrittenRoute,
  readSource: (file: string) => string,
) {
  const handler = graph.symbol({ file, name: written.handler }) ?? graph.lookup(file, written.handler);
  if (!handler || !isSymbol(handler)) return [];
  if (written.method !== 'ANY') return [{ method: written.method, handler }];
  const methods = [];
  for (const method of verbs) {
    const own = graph.symbol({ file: handler.file, name: `${handler.name}.${method.toLowerCase()}` });
    if (own && handler.kind === 'class') methods.push({ method, handler: own });
  }
  if (methods.length > 0) return methods;
  const { start, end } = written.code ?? handler.span;
  const code = readSource(handler.file).slice(start, end);
  const named = verbs.filter((verb) => new RegExp(`['"]${verb}['"]|require_${verb}`).test(code));
  const isLimited = named.length > 0 && /@(require_|api_view)/.test(code);
  return [...new Set([...(isLimited ? [] : ['GET']), ...named])].map((method) => ({ method, handler }));
}

function findOwner(graph: CodeGraph, handler: CodeSymbol): CodeSymbol {
  const file = graph.file(handler.file);
  const holds = ({ span }: CodeSymbol) => span.start <= handler.span.start && handler.span.end <= span.end;
  const around = file ? outermostSymbols(file).filter(holds) : [];
  return around.find(({ kind }) => kind !== 'class') ?? handler;
}
