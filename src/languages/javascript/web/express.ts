// Express's routes, and how a test reaches them.
import { ts } from 'ts-morph';
import { type FileModel, isSymbol } from '../../../contracts/code-model.js';
import type { Route, Router, RouterMount, Routing, WrittenRoute } from '../../../contracts/routes.js';
import type { Reference } from '../../../contracts/values.js';
import type { HarnessContext, RouteHarness, WebRequest } from '../../../contracts/web.js';
import { callIfFactory } from '../../common/harnesses.js';
import { type RouteCall, readMethodCall, readRouteCall } from '../analysis/declarations/frameworks.js';
import { readDottedName, unwrap } from '../analysis/expressions.js';
import { defaultImport } from '../tests/framework.js';
import { requiredModule } from '../tests/imports.js';
import { quote } from '../tests/write-code.js';
import { findLine, isFunctionValue, toRange } from '../tree.js';
import { findEnclosingFunction, hasDependency, plainPath, readPrefix } from './names.js';
import { literal, routeHarness, sendHarness } from './write.js';

/** Middleware that may refuse a request, by its name: `requireAuth`, but not `require('./routes/auth')`. */
const guardWords =
  /^(?!require\(['"]\.\/routes?\/).*(auth|guard|protect|passport|jwt|verify|login|permission|api_?key)/is;
/** A constant that holds a path: `API_PREFIX`, `config.baseUrl`, but not `apiRouter`. */
const pathName = /^[\w.]*(prefix|path|base|url|root|api|v\d)[\w.]*(?<!routes?|router|auth|key|limiter)$/i;
/** `express()`, `express.Router()`, `module.exports = Router()` */
const routerMaker = /^(?:new )?(?:\w+ = |module\.exports = )?(express|(?:[\w()'"]+\.)?Router)\(/;

/** Middleware that an earlier `use` set up for all that follows. */
interface Guard {
  router: string;
  prefix: string;
  code: string;
}

export function readExpress(file: FileModel, nodes: ts.Node[]): Routing {
  const routing: Routing = { routers: [], routes: [], mounts: [] };
  const usesExpress = file.imports.some(({ specifier }) => specifier === 'express');
  const guards: Guard[] = [];
  for (const node of nodes) {
    const within = () => findEnclosingFunction(file, node)?.name;
    const route = readRouteCall(node);
    const call = readMethodCall(node);
    if (route) routing.routes.push(readRoute(file, route, within()));
    else if (call?.name === 'use')
      routing.mounts.push(...readMounts(readDottedName(call.receiver), call.given, within(), guards));
    else if (usesExpress && ts.isVariableDeclaration(node) && node.initializer) {
      const made = routerMaker.exec(unwrap(node.initializer).getText())?.[1];
      if (!made) continue;
      const factory = within();
      const name = [factory, node.name.getText()].filter(Boolean).join('.');
      routing.routers.push({
        file: file.path,
        name,
        framework: 'express',
        prefix: '',
        isApp: made === 'express',
        factory,
      });
    }
  }
  return routing;
}

function readRoute(
  file: FileModel,
  { router, method, path, handler }: RouteCall,
  within?: string,
): WrittenRoute {
  const line = findLine(handler);
  const route = {
    within,
    router: readDottedName(router),
    method: method === 'ALL' ? 'ANY' : method,
    path: plainPath(path),
    line,
  };
  if (!isFunctionValue(handler)) return { ...route, handler: readDottedName(handler) };
  const own = file.symbols.find(({ body }) => body.start === handler.body.getStart());
  if (own) return { ...route, handler: own.name };
  return { ...route, handler: within ?? '', code: { ...toRange(handler), line, endLine: line } };
}

/** Reads the arguments of `router.use(…)`. Adds to `standing` what guards the later ones. */
function readMounts(
  router: string,
  given: ts.Node[],
  within: string | undefined,
  standing: Guard[],
): RouterMount[] {
  const first = given[0]?.getText() ?? '';
  const hasPath = given.length > 1 && (/^['"`[]/.test(first) || pathName.test(first));
  const prefix = hasPath ? readPrefix(given[0]) : '';
  const parts = given.slice(hasPath ? 1 : 0);
  const codes = parts.map((part) => part.getText());
  const earlier = standing.filter((one) => one.router === router && prefix.startsWith(one.prefix));
  if (codes[0] && codes.length === 1 && guardWords.test(codes[0]))
    standing.push({ router, prefix, code: codes[0] });
  return parts.map((part, at) => {
    const specifier = ts.isExpression(part) && requiredModule(part);
    const child = specifier ? { specifier } : { name: readDottedName(part) };
    const guards = [...earlier.map(({ code }) => code), ...codes.slice(0, at)];
    return { within, router, child, prefix, guards };
  });
}

/** The whole application where a test can import it, else the nearest router in an application of the test's own. */
export function expressHarnesses(context: HarnessContext, route: Route): RouteHarness[] {
  const { dialect } = context.placement;
  const apps = route.routers.flatMap((router) => reachApp(context, router) ?? []);
  const hasSupertest = hasDependency(context.root, route.file, 'supertest');
  return apps.slice(0, 2).flatMap(({ imports, reference }) => {
    const own = sendHarness(dialect, 'express.ts', imports, { APP: reference });
    if (!hasSupertest) return [own];
    const send = ({ method, path, body, headers }: WebRequest) =>
      `request(${reference}).${method.toLowerCase()}(${quote(path)})` +
      (headers ? `.set(${literal(headers)})` : '') +
      (body === undefined ? '' : `.send(${literal(body)})`);
    const reads = { json: 'response.body', text: 'response.text' };
    const supertest = [defaultImport('supertest', 'request', dialect), ...imports];
    return [routeHarness(dialect, { imports: supertest, support: [], send, reads }), own];
  });
}

function reachApp(context: HarnessContext, router: Route['routers'][number]): Reference | undefined {
  const made = reachRouter(context, router);
  if (!made || router.isApp) return made;
  const guards = router.guards.flatMap((guard) => reachName(context, guard.file, guard.name) ?? []);
  if (guards.length < router.guards.length) return undefined;
  const parts = [...guards, made];
  const prefix = quote(router.outside.replace(/\{(\w+)\}/g, ':$1') || '/');
  const express = defaultImport('express', 'express', context.placement.dialect);
  return {
    imports: [express, ...parts.flatMap((one) => one.imports)],
    reference: `express().use(express.json()).use(${prefix}, ${parts.map((one) => one.reference).join(', ')})`,
  };
}

function reachRouter(context: HarnessContext, { file, name, factory }: Router): Reference | undefined {
  const declared = context.lookup(file, factory ?? name);
  if (!declared || (isSymbol(declared) && declared.async)) return undefined;
  return callIfFactory(declared, reachName(context, file, factory ?? name));
}

function reachName(
  { lookup, readText, reach }: HarnessContext,
  file: string,
  name: string,
): Reference | undefined {
  const declared = /^[\w$.]+$/.test(name) ? lookup(file, name) : undefined;
  const text = (declared && readText(declared.file)) ?? '';
  // Importing it would start a server on the program's own port.
  const listens = /^(?:\w[^\n]{0,60})?\.listen\(/m.test(text.replace(/^if .*/gm, ''));
  return declared && !listens ? reach(declared) : undefined;
}
