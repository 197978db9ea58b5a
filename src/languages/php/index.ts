import { modelFrom } from '../common/language.js';
import { matched, routesBy } from '../common/routes.js';
import type { ReadLanguage } from '../contract/language.js';

/** At the margin only: an indented one is in a group, which may have a prefix. */
const route =
  /^Route::(?<method>get|post|put|patch|delete)\(['"](?<path>[^'"\n]*)['"], ?\[(?<handler>\w+::class, ?['"]\w+)/gm;

export const php: ReadLanguage = {
  id: 'php',
  title: 'PHP',
  names: ['php'],
  extensions: ['.php'],
  ...modelFrom(() => import('./shape.js')),
  ignores: /(^|\/)vendor\/|\.blade\.php$/,
  mayServe: ({ path }) => /(^|\/)routes\/(web|api)\.php$/.test(path),
  web: routesBy('laravel', ({ path: file }, text) =>
    matched(text, route).map(({ path, handler, ...rest }) => ({
      ...rest,
      path: `${file.endsWith('routes/api.php') ? 'api/' : ''}${path}`,
      handler: handler.replace(/::class, ?['"]/, '.'),
    })),
  ),
};
