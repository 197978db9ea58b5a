// The routes of Next.js and Nuxt, which the place of a file declares, and how a test reaches them.

import type { FileModel } from '../../../contracts/code-model.js';
import type { Route, Routing } from '../../../contracts/routes.js';
import type { HarnessContext, RouteHarness, WebRequest } from '../../../contracts/web.js';
import { createFileRouting } from '../../common/routes.js';
import { relativePath } from '../../paths.js';
import { nearestPackage } from '../manifest.js';
import { namedImport } from '../tests/framework.js';
import { quote } from '../tests/write-code.js';
import { writer } from '../values/write.js';
import { hasDependency, plainPath } from './names.js';
import { literal, routeHarness, sendHarness } from './write.js';

/** `app/…/route.ts` exports a function for each method, and a file in `pages/api` one for all. */
export function readNext(root: string, file: FileModel): Routing | undefined {
  if (!/(^|\/)(route\.\w+$|pages\/api\/)/.test(file.path)) return undefined;
  const [, app, pages] =
    /^(?:src\/)?(?:app(.*)\/route|pages(\/api\/.*))\.\w+$/.exec(pathInPackage(root, file.path)) ?? [];
  const folders = app ?? pages;
  if (folders === undefined || !hasDependency(root, file.path, 'next')) return undefined;
  const routes = (file.exports ?? [])
    .filter(({ name }) => (pages ? name === 'default' : /^(GET|POST|PUT|PATCH|DELETE)$/.test(name)))
    .map(({ name, means }) => ({
      method: pages ? 'ANY' : name,
      path: pathOfFolders(folders),
      line: file.symbols.find((symbol) => symbol.name === means)?.span.line ?? 1,
      handler: means,
    }));
  return createFileRouting(file.path, 'next', routes);
}

/** A route handler is a function from a request to a response, so it needs no server. */
export function nextHarnesses(
  { placement, readText, reach }: HarnessContext,
  { handler, code, file }: Route,
): RouteHarness[] {
  const reached = /\/route\.\w+$/.test(file) ? reach(handler) : undefined;
  if (!reached) return [];
  const text = readText(handler.file)?.slice(code.start, code.end) ?? '';
  // A wrapper reads the request even if the function in it does not.
  const isWrapped = /^[^(]*= [\w.]+\(/.test(text.replace('async', ''));
  const taken = Math.max(handler.parameters.length, isWrapped ? 1 : 0);
  const made = /NextRequest|\.(nextUrl|cookies)\b/.test(text) && taken > 0 ? 'NextRequest' : 'Request';
  // Since Next.js 15 the parameters come as a promise.
  const arePromised = /params: Promise<|RouteContext<|await [\w.]*params\b/.test(text);
  const send = ({ method, path, body, headers, parameters }: WebRequest) => {
    const options: string[] = [];
    if (method !== 'GET') options.push(`method: ${quote(method)}`);
    if (headers) options.push(`headers: ${literal(headers)}`);
    if (body !== undefined) options.push(`body: JSON.stringify(${literal(body)})`);
    const request = `new ${made}(${quote(`http://localhost${path}`)}${options.length > 0 ? `, { ${options.join(', ')} }` : ''})`;
    const params = arePromised ? `Promise.resolve(${literal(parameters)})` : literal(parameters);
    return `${reached.reference}(${[request, `{ params: ${params} }`].slice(0, taken).join(', ')})`;
  };
  const imports = [...reached.imports];
  if (made === 'NextRequest') imports.unshift(namedImport('next/server', made));
  return [routeHarness(placement.dialect, { imports, support: [], send })];
}

/** `server/api/orders/[id].get.ts` answers `GET /api/orders/{id}`. */
export function readNuxt(root: string, file: FileModel): Routing | undefined {
  if (!/(^|\/)server\/(api|routes)\//.test(file.path) || !hasDependency(root, file.path, 'nuxt'))
    return undefined;
  const named = /^(?:src\/)?server(?:\/routes)?(\/.*?)(?:\.(get|post|put|patch|delete))?\.\w+$/;
  const [, folders, method = 'any'] = named.exec(pathInPackage(root, file.path)) ?? [];
  const handler = file.symbols.find(({ access }) => access?.exported === 'default');
  if (!folders || !handler) return undefined;
  return createFileRouting(file.path, 'nuxt', [
    {
      method: method.toUpperCase(),
      path: pathOfFolders(folders),
      line: handler.span.line,
      handler: handler.name,
    },
  ]);
}

/** The handler in h3, on which Nuxt's server is built, with what it uses of `server/utils`. */
export function nuxtHarnesses(
  { placement, files }: HarnessContext,
  { file, path, handler }: Route,
): RouteHarness[] {
  const folder = file.replace(/server\/(api|routes)\/.*$/, 'server/utils/');
  const used = new Set(handler.uses.map(({ path: [name] }) => name));
  const utilities = files()
    .filter(
      (one) => one.path.startsWith(folder) && !one.test && one.exports?.some(({ name }) => used.has(name)),
    )
    .flatMap((one) => writer.writeModule(one.path, file, placement) ?? []);
  const harness = sendHarness(placement.dialect, 'nuxt.ts', [{ module: 'h3', local: 'h3' }], {
    UTILS: utilities
      .map((module) => `Object.assign(globalThis, await import(${quote(module)}));`)
      .join('\n  '),
    MODULE: quote(placement.module),
    PATH: quote(path.replace(/\{(\w+)\}/g, ':$1')),
  });
  // Nuxt words its errors otherwise than h3 does.
  const write: RouteHarness['write'] = (title, request, answer) =>
    harness.write(title, request, answer && answer.status >= 400 ? { status: answer.status } : answer);
  return [{ ...harness, write }];
}

/** The path that a router makes of folders: `[id]` is a parameter, and `(group)` is no part of it. */
function pathOfFolders(folders: string): string {
  return plainPath(
    folders
      .replace(/\[+(?:\.{3})?(\w*)\]+/g, (_, name) => `:${name || 'rest'}`)
      .replace(/\(\w[^/]*\)|(^|\/)index$/g, ''),
  );
}

function pathInPackage(root: string, file: string): string {
  return relativePath(nearestPackage(root, file), file);
}
