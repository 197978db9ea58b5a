// Functions that are written inside a framework's call, such as a route's handler.
import { ts } from 'ts-morph';
import { type FunctionValue, isFunctionValue, nameCallee, unwrap } from '../expressions.js';
import type { OutlineBuilder } from './file-outline.js';
import { declareFunction } from './symbols.js';

export interface RouteCall {
  router: ts.Node;
  method: string;
  path: string;
  handler: ts.Node;
}

const verb = /^(get|post|put|patch|delete|all)$/;
/** `defineEventHandler`, `React.memo` */
const frameworkWrapper = /^((define(Cached)?E|e)ventHandler|(React\.)?(memo|forwardRef))$/;

/** `router.get('/a', …, handler)`, or a link of `router.route('/a').get(handler)`. */
export function readRouteCall(node: ts.Node): RouteCall | undefined {
  const call = readMethodCall(node);
  const last = call?.given.at(-1);
  if (!call || !last || !verb.test(call.name) || ts.isStringLiteralLike(last)) return undefined;
  let router = call.receiver;
  let path = readString(call.given[0]);
  for (let link = readMethodCall(router); link; link = readMethodCall(router)) {
    if (link.name === 'route') path ??= readString(link.given[0]);
    router = link.receiver;
  }
  return path?.startsWith('/')
    ? { router, method: call.name.toUpperCase(), path, handler: unwrapHandler(last) }
    : undefined;
}

/** A handler that is written in place is a symbol with its route for a name. */
export function declareHandlers(outline: OutlineBuilder, node: ts.Node, site: ts.Node): void {
  const call = readMethodCall(node);
  if (!call) return;
  const isChained = ts.isCallExpression(call.receiver);
  if (isChained) declareHandlers(outline, call.receiver, call.receiver);
  const route = readRouteCall(node);
  if (!route || !isFunctionValue(route.handler)) return;
  const name = `${route.method} ${route.path.replaceAll('.', '·')}`;
  declareFunction(outline, [name], route.handler, isChained || site === node ? route.handler : site);
}

/** The function in `defineEventHandler(…)` or `memo(…)`, which its framework calls as it is. */
export function unwrapFrameworkCall(node: ts.Node): FunctionValue | undefined {
  if (!ts.isCallExpression(node) || !frameworkWrapper.test(nameCallee(node))) return undefined;
  const [first] = node.arguments.map(unwrap);
  return first && (isFunctionValue(first) ? first : unwrapFrameworkCall(first));
}

/** The function in Next.js's `export const POST = withAuth(…)`. */
export function wrappedHandler(name: string | undefined, node: ts.Node): FunctionValue | undefined {
  if (!/^(GET|POST|PUT|PATCH|DELETE)$/.test(name ?? '') || !ts.isCallExpression(node)) return undefined;
  const given = node.arguments.map(unwrap);
  return given.findLast(isFunctionValue) ?? given.map((one) => wrappedHandler(name, one)).find(Boolean);
}

export function readMethodCall(
  node: ts.Node,
): { receiver: ts.Node; name: string; given: ts.Node[] } | undefined {
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return undefined;
  const { expression, name } = node.expression;
  return { receiver: expression, name: name.text, given: node.arguments.map(unwrap) };
}

export function readString(node: ts.Node | undefined): string | undefined {
  return node && ts.isStringLiteralLike(node) ? node.text : undefined;
}

/** Through `catchErrors(handler)` and `controller.list.bind(controller)`. */
function unwrapHandler(node: ts.Node): ts.Node {
  const call = readMethodCall(node);
  if (call?.name === 'bind') return call.receiver;
  const inner = ts.isCallExpression(node) ? node.arguments.at(-1) : undefined;
  return inner ? unwrapHandler(unwrap(inner)) : node;
}
