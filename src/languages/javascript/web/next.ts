// Next.js's routes, and how a test reaches them.
import type { FileModel } from '../../../contracts/code-model.js';
import type { Route, Routing } from '../../../contracts/routes.js';
import type { HarnessContext, RouteHarness, WebRequest } from '../../../contracts/web.js';
import { createFileRouting } from '../../common/routes.js';
import { quote } from '../tests/write-code.js';
import { hasDependency, pathInPackage, pathOfFolders } from './names.js';
import { literal, routeHarness } from './write.js';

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
  const taken = Math.max(
    handler.parameters.length,
    /^[^(]*= [\w.]+\(/.test(text.replace('async', '')) ? 1 : 0,
  );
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
  const imports = [
    ...(made === 'Request' ? [] : [{ module: 'next/server', name: made, local: made }]),
    ...reached.imports,
  ];
  return [routeHarness(placement.dialect, { imports, support: [], send })];
}
