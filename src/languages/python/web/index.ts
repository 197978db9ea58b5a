// The routes of FastAPI, Flask and Django.
import type { FileModel } from '../../../contracts/code-model.js';
import type { Router, RouterMount, Routing, WrittenRoute } from '../../../contracts/routes.js';
import type { Web } from '../../../contracts/web.js';
import { readString } from '../tests/literals.js';
import { findCallee, parse, skipDecorators } from '../tests/tree.js';
import { routeHarnesses } from './clients.js';
import { readDjangoUrls } from './django.js';
import { nameView, qualifiedName, type RoutingCall, readCall, readPath, readPrefix } from './routing-call.js';

const makers = new Map([
  ['FastAPI', { framework: 'fastapi', isApp: true }],
  ['APIRouter', { framework: 'fastapi', isApp: false }],
  ['Flask', { framework: 'flask', isApp: true }],
  ['Blueprint', { framework: 'flask', isApp: false }],
]);
/** `from fastapi import …`, `@router.get(` */
const mayRoute =
  /\b(fastapi|flask|django\.urls|include_router|register_blueprint)\b|@[\w.]{1,80}\.(get|post|put|patch|delete|route)\(/;

export const web: Web = { readRouting, routeHarnesses };

function readRouting(_root: string, file: FileModel, text: string): Routing | undefined {
  if (!mayRoute.test(text)) return undefined;
  const calls = parse(text).descendants('call').map(readCall);
  const routers = calls.flatMap((call) => readRouter(file.path, call));
  const routes = calls.flatMap(readRoutes);
  const mounts = calls.flatMap(readMount);
  if (file.imports.some(({ specifier }) => specifier === 'django.urls') && /^urlpatterns\b/m.test(text)) {
    const urls = readDjangoUrls(file.path, calls);
    routers.unshift(...urls.routers);
    routes.push(...urls.routes);
    mounts.push(...urls.mounts);
  }
  return { routers, routes, mounts };
}

function readRouter(file: string, { node, name, argument, within }: RoutingCall): Router[] {
  const maker = makers.get(name);
  const variable = node.parent?.is('assignment') && node.parent.field('left')?.text;
  if (!maker || !variable) return [];
  const prefix = readPrefix(argument(-1, 'prefix', 'url_prefix')) ?? '';
  return [{ file, name: within ? `${within}.${variable}` : variable, ...maker, prefix, factory: within }];
}

function readRoutes({ node, receiver, name, argument, within }: RoutingCall): WrittenRoute[] {
  const decorated = node.parent?.is('decorator') && node.parent.parent;
  const isVerb = /^(get|post|put|patch|delete)$/.test(name);
  const declares = decorated
    ? isVerb || /^(api_)?route$/.test(name)
    : /^add_(url_rule|api_route)$/.test(name);
  if (!declares) return [];
  const path = readPath(argument(0, 'path', 'rule'));
  if (path === undefined) return [];
  const view = argument(name === 'add_url_rule' ? 2 : 1, 'view_func', 'endpoint');
  const handler = decorated ? qualifiedName(skipDecorators(decorated)) : nameView(view);
  const listed = argument(-1, 'methods')?.children.flatMap((one) => readString(one)?.toUpperCase() ?? []);
  const usual = decorated ? 'GET' : 'ANY';
  const methods = isVerb ? [name.toUpperCase()] : (listed ?? [usual]);
  return methods.map((method) => ({ within, router: receiver, method, path, line: node.line, handler }));
}

function readMount({ receiver, name, argument, within }: RoutingCall): RouterMount[] {
  const child = /^(include_router|register_blueprint)$/.test(name) && argument(0, 'router', 'blueprint');
  if (!child) return [];
  const prefix = readPrefix(argument(-1, 'prefix', 'url_prefix'));
  const replaces = name === 'register_blueprint' && prefix !== undefined;
  return [
    { within, router: receiver, child: { name: findCallee(child).text }, prefix: prefix ?? '', replaces },
  ];
}
