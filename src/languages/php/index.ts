import type { Language } from '../../contracts/language.js';
import { modelFrom } from '../common/language.js';
import { routesBy } from '../common/routes.js';
import { laravelRoutes } from './routes.js';

export const php: Language = {
  id: 'php',
  title: 'PHP',
  names: ['php'],
  manifests: ['composer.json'],
  frameworks: ['phpunit'],
  extensions: ['.php'],
  settings: /(^|\/)(composer\.(json|lock)|phpunit(\.dist)?\.xml(\.dist)?)$/,
  ...modelFrom(() => import('./shape.js')),
  ignores: /(^|\/)(vendor|bootstrap\/cache|storage\/framework)\/|\.blade\.php$/,
  resolver: async () => (await import('./resolver.js')).createResolver,
  testSyntax: async () => (await import('./tests/form.js')).testSyntax,
  probes: async () => (await import('./probes.js')).probes,
  mayServe: ({ path }) => /(^|\/)routes\/(web|api)\.php$/.test(path),
  web: routesBy('laravel', ({ path }, text) => laravelRoutes(path, text)),
};
