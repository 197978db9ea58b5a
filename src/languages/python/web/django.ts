// Reads a Django URLconf. Each list of patterns that `include` names, and each router of REST framework, is a router.
import type { Router, RouterMount, Routing, WrittenRoute } from '../../../contracts/routes.js';
import { readString } from '../tests/literals.js';
import { findCallee, type Node, splitArguments } from '../tests/tree.js';
import { nameView, type RoutingCall, readPath } from './routing-call.js';

const root = 'urlpatterns';
/** What `router.register` makes of a view set's methods. */
const restActions = [
  { action: 'list', method: 'GET', path: '' },
  { action: 'create', method: 'POST', path: '' },
  { action: 'retrieve', method: 'GET', path: '{pk}/' },
  { action: 'update', method: 'PUT', path: '{pk}/' },
  { action: 'partial_update', method: 'PATCH', path: '{pk}/' },
  { action: 'destroy', method: 'DELETE', path: '{pk}/' },
];

export function readDjangoUrls(file: string, calls: RoutingCall[]): Routing {
  const patterns = calls.filter(({ name }) => /^(re_)?path$/.test(name));
  const restRouters = calls.filter(({ name }) => /^(Default|Simple)Router$/.test(name)).map(findHolder);
  const included = new Set(patterns.map(readIncludedName));
  const findRouter = (call: RoutingCall) => (included.has(findHolder(call)) ? findHolder(call) : root);
  const names = new Set([root, ...patterns.map(findRouter), ...restRouters]);
  const registered = calls.filter(
    ({ name, receiver }) => name === 'register' && restRouters.includes(receiver),
  );
  // As in `urlpatterns += router.urls`.
  const joined = restRouters.filter((name) => !included.has(name));
  return {
    routers: [...names].map((name): Router => ({ file, name, framework: 'django', prefix: '' })),
    routes: [
      ...patterns.flatMap((call) => readRoute(call, findRouter(call))),
      ...registered.flatMap(readViewSet),
    ],
    mounts: [
      ...patterns.flatMap((call) => readMount(call, findRouter(call))),
      ...joined.map((name) => ({ router: root, child: { name }, prefix: '' })),
    ],
  };
}

/** The variable that it is assigned to, or added to. */
function findHolder({ node }: RoutingCall): string {
  return node.ancestor('assignment', 'augmented_assignment')?.field('left')?.text ?? root;
}

function readRoute(call: RoutingCall, router: string): WrittenRoute[] {
  const path = readWholePath(call);
  const view = call.argument(1, 'view');
  if (path === undefined || !view || isInclude(view)) return [];
  return [{ router, method: 'ANY', path, line: call.node.line, handler: nameView(view) }];
}

function readViewSet({ node, receiver, argument }: RoutingCall): WrittenRoute[] {
  const prefix = readPath(argument(0, 'prefix'));
  const view = argument(1, 'viewset');
  if (prefix === undefined || !view) return [];
  return restActions.map(({ action, method, path }) => ({
    router: receiver,
    method,
    path: `${prefix}/${path}`,
    line: node.line,
    handler: `${view.text}.${action}`,
  }));
}

function readMount(call: RoutingCall, router: string): RouterMount[] {
  const prefix = readWholePath(call);
  const included = readIncluded(call);
  if (prefix === undefined || !included) return [];
  const specifier = readString(included);
  if (specifier) return [{ router, child: { specifier }, prefix }];
  const name = readIncludedName(call);
  return name ? [{ router, child: { name }, prefix }] : [];
}

/** `doors` of `include(doors)` and of `include((doors, "app"))`. */
function readIncluded({ argument }: RoutingCall): Node | undefined {
  const view = argument(1, 'view');
  const [first] = view && isInclude(view) ? splitArguments(view).positional : [];
  return first?.is('tuple') ? first.children[0] : first;
}

function readIncludedName(call: RoutingCall): string | undefined {
  const included = readIncluded(call);
  return included?.is('identifier', 'attribute') ? included.text.replace(/\.urls$/, '') : undefined;
}

/** With the paths of the patterns around it, whose lists are written in place. */
function readWholePath({ node, argument }: RoutingCall): string | undefined {
  let path = readPath(argument(0, 'route'));
  for (let outer = node.ancestor('call'); outer && path !== undefined; outer = outer.ancestor('call'))
    if (/path$/.test(findCallee(outer).text))
      path = (readPath(splitArguments(outer).positional[0]) ?? '') + path;
  return path;
}

const isInclude = (node: Node): boolean => node.is('call') && findCallee(node).text === 'include';
