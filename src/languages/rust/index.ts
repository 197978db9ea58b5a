import { modelFrom } from '../common/language.js';
import { annotated, matched, routesBy } from '../common/routes.js';
import type { ReadLanguage } from '../contract/language.js';

const route = /\.route\("(?<path>\/[^"\n]*)", ?(?<method>get|post|put|patch|delete)\((?<handler>\w+)\)/g;

export const rust: ReadLanguage = {
  id: 'rust',
  title: 'Rust',
  names: ['rust'],
  extensions: ['.rs'],
  ...modelFrom(() => import('./shape.js')),
  ignores: /(^|\/)target\/(debug|release|package)\//,
  resolver: async () => (await import('./modules.js')).createResolver,
  mayServe: ({ imports }) => imports.some(({ specifier }) => /^(actix_web|rocket|axum)\b/.test(specifier)),
  web: routesBy('rust', (file, text) => [
    ...annotated(file, /^(get|post|put|patch|delete)\("/),
    ...matched(text, route),
  ]),
};
