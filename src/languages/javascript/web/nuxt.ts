// Nuxt's routes, and how a test reaches them.
import type { FileModel } from '../../../contracts/code-model.js';
import type { Route, Routing } from '../../../contracts/routes.js';
import type { HarnessContext, RouteHarness } from '../../../contracts/web.js';
import { createFileRouting } from '../../common/routes.js';
import { quote } from '../tests/write-code.js';
import { values } from '../values/index.js';
import { hasDependency, pathInPackage, pathOfFolders } from './names.js';
import { sendHarness } from './write.js';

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
    .flatMap((one) => values.writeModule(one.path, file, placement) ?? []);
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
