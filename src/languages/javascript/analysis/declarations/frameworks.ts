// Functions that are handed to a framework: a route's handler, Vue's options, a computed value.

import { ts } from 'ts-morph';
import type { FunctionValue } from '../../tree.js';
import { isFunctionValue, readString } from '../../tree.js';
import { findProperty, nameCallee, nameKey, unwrap } from '../expressions.js';
import type { OutlineBuilder, QualifiedName } from './file-outline.js';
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

/** `asyncHandler`, `catchAsync`, `wrap` or `withAuth`, which give a handler for a handler. */
const handlerWrapper = /[aA]sync|[cC]atch|[wW]rap|[hH]andle|^with[A-Z]/;

const storeName = /^use[A-Z]|Store$/;
const storeMakers = ['defineStore', 'create', 'createStore'];

const definers = ['defineComponent', 'defineNuxtComponent', 'Vue.extend'];
const computers = ['computed', '$derived.by'];
/** Their members are reached as `this.name`. */
const instanceOptions = ['methods', 'computed'];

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
  if (!path?.startsWith('/')) return undefined;
  return { router, method: call.name.toUpperCase(), path, handler: unwrapHandler(last) };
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

/** The function that sets up a store: in Pinia's `defineStore('cart', …)`, or Zustand's `create(persist(…))`. */
export function findStoreFunction(name: string | undefined, node: ts.Node): FunctionValue | undefined {
  if (!storeName.test(name ?? '') || !ts.isCallExpression(node)) return undefined;
  // `create<Cart>()(…)`
  const maker = ts.isCallExpression(node.expression) ? node.expression : node;
  return storeMakers.includes(nameCallee(maker)) ? findGivenFunction(node) : undefined;
}

function findGivenFunction(node: ts.Node): FunctionValue | undefined {
  if (isFunctionValue(node)) return node;
  const state = findProperty(node, 'state');
  if (state) return isFunctionValue(state) ? state : undefined;
  return ts.isCallExpression(node)
    ? node.arguments.map(unwrap).map(findGivenFunction).find(Boolean)
    : undefined;
}

/** The function in Next.js's `export const POST = withAuth(…)`, or in `const list = asyncHandler((req, res) => …)`. */
export function wrappedHandler(name: string | undefined, node: ts.Node): FunctionValue | undefined {
  if (!ts.isCallExpression(node)) return undefined;
  const isMethodName = /^(GET|POST|PUT|PATCH|DELETE)$/.test(name ?? '');
  const wrapper = nameCallee(node).split('.').at(-1) ?? '';
  if (!isMethodName && !handlerWrapper.test(wrapper)) return undefined;
  const given = node.arguments.map(unwrap);
  const handler =
    given.findLast(isFunctionValue) ?? given.map((one) => wrappedHandler(name, one)).find(Boolean);
  const first = handler?.parameters[0]?.name;
  const takesRequest = first && ts.isIdentifier(first) && /^_?(req|request)$/.test(first.text);
  return isMethodName || takesRequest ? handler : undefined;
}

export function readMethodCall(
  node: ts.Node,
): { receiver: ts.Node; name: string; given: ts.Node[] } | undefined {
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return undefined;
  const { expression, name } = node.expression;
  return { receiver: expression, name: name.text, given: node.arguments.map(unwrap) };
}

/** Through `catchErrors(handler)` and `controller.list.bind(controller)`. */
function unwrapHandler(node: ts.Node): ts.Node {
  const call = readMethodCall(node);
  if (call?.name === 'bind') return call.receiver;
  const inner = ts.isCallExpression(node) ? node.arguments.at(-1) : undefined;
  return inner ? unwrapHandler(unwrap(inner)) : node;
}

/** Reads what a component's script exports by default. False if that is not an object of options. */
export function readOptions(outline: OutlineBuilder, component: string, exported: ts.Node): boolean {
  const options = findArgument(exported, definers) ?? unwrap(exported);
  if (!ts.isObjectLiteralExpression(options)) return false;
  for (const { key, value, site } of listProperties(options)) {
    if (instanceOptions.includes(key) && ts.isObjectLiteralExpression(value)) {
      for (const member of listProperties(value))
        declareFunctions(outline, [component, member.key], member.value, member.site);
    } else declareFunctions(outline, [component, key], value, site);
  }
  return true;
}

/** Makes a symbol of `const total = computed(() => …)`. False if the value is no such call. */
export function readComputed(
  outline: OutlineBuilder,
  place: QualifiedName,
  value: ts.Node,
  site: ts.Node,
): boolean {
  const getter = findArgument(value, computers);
  if (!getter) return false;
  if (!isFunctionValue(getter)) outline.define('variable', place, site);
  declareFunctions(outline, place, getter, site);
  return true;
}

/** A function, or those in an object such as `{ get() {}, set(value) {} }`. */
function declareFunctions(
  outline: OutlineBuilder,
  place: QualifiedName,
  value: ts.Node,
  site: ts.Node,
): void {
  if (isFunctionValue(value) || (ts.isMethodDeclaration(value) && value.body)) {
    declareFunction(outline, place, value, site);
    // However deep a function is in the options, its `this` is the component.
    if (outline.component && place[0] === outline.component) outline.receivers.set(value, outline.component);
  } else if (ts.isObjectLiteralExpression(value)) {
    for (const inner of listProperties(value))
      declareFunctions(outline, [...place, inner.key], inner.value, inner.site);
  }
}

function findArgument(node: ts.Node, callees: string[]): ts.Node | undefined {
  const call = unwrap(node);
  const [first] = ts.isCallExpression(call) && callees.includes(nameCallee(call)) ? call.arguments : [];
  return first && unwrap(first);
}

function listProperties(
  object: ts.ObjectLiteralExpression,
): { key: string; value: ts.Node; site: ts.Node }[] {
  return object.properties.flatMap((site) => {
    if (!site.name) return [];
    // A watcher may be named 'form.email', and a dot would make that two names.
    const key = nameKey(site.name).replaceAll('.', '·');
    return [{ key, value: ts.isPropertyAssignment(site) ? unwrap(site.initializer) : site, site }];
  });
}
