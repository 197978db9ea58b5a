// Laravel's routes.
import { type FoundRoute, matchRoutes } from '../common/routes.js';

/** At the margin only: an indented one is in a group, which may have a prefix. */
const route =
  /^Route::(?<method>get|post|put|patch|delete)\(['"](?<path>[^'"\n]*)['"], ?\[(?<handler>\w+::class, ?['"]\w+)/gm;
const resource = /^Route::(?:apiR|r)esource\(['"](?<path>[\w/-]+)['"], ?(?<handler>\w+)::class\);/gm;
const actions = [
  ['index', 'GET', ''],
  ['store', 'POST', ''],
  ['show', 'GET', '/{id}'],
  ['update', 'PUT', '/{id}'],
  ['destroy', 'DELETE', '/{id}'],
] as const;

export function laravelRoutes(file: string, text: string): FoundRoute[] {
  const single = matchRoutes(text, route).map((one) => ({
    ...one,
    handler: one.handler.replace(/::class, ?['"]/, '.'),
  }));
  const grouped = matchRoutes(text, resource).flatMap(({ path, handler, line }) =>
    actions.map(([action, method, rest]) => ({
      method,
      path: path + rest,
      handler: `${handler}.${action}`,
      line,
    })),
  );
  const prefix = file.endsWith('routes/api.php') ? 'api/' : '';
  return [...single, ...grouped].map((one) => ({ ...one, path: prefix + one.path }));
}
