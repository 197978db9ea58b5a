// The routes of FastAPI, Flask and Django.
import type { FileModel } from '../../../contracts/code-model.js';
import {
  markConstant,
  type Router,
  type RouterMount,
  type Routing,
  type WrittenRoute,
} from '../../../contracts/routes.js';
import type { Web } from '../../../contracts/web.js';
import { readString } from '../tests/literals.js';
import type { Node } from '../tests/tree.js';
import { findCallee, parse, readDefinedName, skipDecorators, splitArguments } from '../tests/tree.js';
import { routeHarnesses } from './clients.js';

const makers = new Map([
  ['FastAPI', { framework: 'fastapi', isApp: true }],
  ['APIRouter', { framework: 'fastapi', isApp: false }],
  ['Flask', { framework: 'flask', isApp: true }],
  ['Blueprint', { framework: 'flask', isApp: false }],
]);
/** `from fastapi import …`, `@router.get(` */
const mayRoute =
  /\b(fastapi|flask|django\.urls|include_router|register_blueprint)\b|@[\w.]{1,80}\.(get|post|put|patch|delete|route)\(/;

/** One call, as the readers below want it. */
interface RoutingCall {
  node: Node;
  receiver: string;
  name: string;
  /** By position, else by one of the keywords. */
  argument(position: number, ...keywords: string[]): Node | undefined;
  within?: string;
}

export const web: Web = { readRouting, routeHarnesses };

function readRouting(_root: string, file: FileModel, text: string): Routing | undefined {
  if (!mayRoute.test(text)) return undefined;
  const calls = parse(text).descendants('call').map(readCall);
  const routers = calls.flatMap((call) => readRouter(file.path, call));
  const routes = calls.flatMap(readRoutes);
  const mounts = calls.flatMap(readMount);
  if (file.imports.some(({ specifier }) => specifier === 'django.urls') && /^urlpatterns\b/m.test(text)) {
    const patterns = calls.filter(({ name }) => /^(re_)?path$/.test(name));
    routers.unshift({ file: file.path, name: 'urlpatterns', framework: 'django', prefix: '' });
    routes.push(...patterns.flatMap(djangoRoute));
    mounts.push(...patterns.flatMap(djangoMount));
  }
  return { routers, routes, mounts };
}

function readCall(node: Node): RoutingCall {
  const parts = findCallee(node).text.split('.');
  const { positional, named } = splitArguments(node);
  const around = node.ancestor('function_definition');
  return {
    node,
    receiver: parts.slice(0, -1).join('.'),
    name: parts.at(-1) ?? '',
    argument: (position, ...keywords) =>
      positional[position] ?? keywords.map((key) => named.get(key)).find(Boolean),
    within: around && qualifiedName(around),
  };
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

function djangoRoute({ node, argument }: RoutingCall): WrittenRoute[] {
  const path = readPath(argument(0, 'route'));
  const view = argument(1, 'view');
  if (path === undefined || !view || isInclude(view)) return [];
  const outer = node.ancestor('call');
  const above = outer && isInclude(outer) ? outer.ancestor('call') : undefined;
  const prefix = (above && readPath(splitArguments(above).positional[0])) ?? '';
  return [
    { router: 'urlpatterns', method: 'ANY', path: prefix + path, line: node.line, handler: nameView(view) },
  ];
}

function djangoMount({ argument }: RoutingCall): RouterMount[] {
  const prefix = readPath(argument(0, 'route'));
  const view = argument(1, 'view');
  const [module] = view && isInclude(view) ? splitArguments(view).positional : [];
  const specifier = module && readString(module);
  return specifier && prefix !== undefined ? [{ router: 'urlpatterns', child: { specifier }, prefix }] : [];
}

const isInclude = (node: Node): boolean => node.is('call') && findCallee(node).text === 'include';

/** Through `View.as_view()` and `login_required(view)`. */
function nameView(node: Node | undefined): string {
  if (!node?.is('call')) return node?.text ?? '';
  const callee = findCallee(node).text;
  if (callee.endsWith('.as_view')) return callee.slice(0, -'.as_view'.length);
  return nameView(splitArguments(node).positional[0]);
}

/** `{id}` for `<int:id>`, `{id:path}` and `(?P<id>\d+)`. */
function readPath(node: Node | undefined): string | undefined {
  return (node?.is('string') ? readString(node) : undefined)
    ?.replace(/\(\?P<(\w+)>[^)]*\)|<(?:\w+:)?(\w+)>|\{(\w+):\w+\}/g, (_, a, b, c) => `{${a ?? b ?? c}}`)
    .replace(/^\^|\$$/g, '');
}

function readPrefix(node: Node | undefined): string | undefined {
  if (!node || node.text === 'None') return undefined;
  const [, formatted] = /^f['"](.*)['"]$/.exec(node.text) ?? [];
  if (formatted !== undefined) return formatted.replace(/\{([^{}]*)\}/g, (_, code) => markConstant(code));
  const left = node.field('left');
  const right = node.field('right');
  if (left && right) return `${readPrefix(left)}${readPrefix(right)}`;
  return readPath(node) ?? markConstant(node.text);
}

function qualifiedName(definition: Node): string {
  const outer = definition.ancestor('function_definition', 'class_definition');
  return outer ? `${qualifiedName(outer)}.${readDefinedName(definition)}` : readDefinedName(definition);
}
