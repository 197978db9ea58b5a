import type { Language } from '../../contracts/language.js';
import { readByShape } from '../common/language.js';
import { defineRoutes } from '../common/routes.js';
import { laravelRoutes } from './routes.js';

export const php: Language = {
  id: 'php',
  title: 'PHP',
  names: ['php'],
  manifests: ['composer.json'],
  frameworks: ['phpunit'],
  extensions: ['.php'],
  settings: /(^|\/)(composer\.(json|lock)|phpunit(\.dist)?\.xml(\.dist)?)$/,
  ...readByShape(() => import('./shape.js')),
  ignores: /(^|\/)(vendor|bootstrap\/cache|storage\/framework)\/|\.blade\.php$/,
  resolver: async () => (await import('./resolver.js')).createResolver,
  testSyntax: async () => (await import('./tests/form.js')).testSyntax,
  probes: async () => (await import('./probes.js')).probes,
  mayServe: ({ path }) => /(^|\/)routes\/(web|api)\.php$/.test(path),
  web: defineRoutes('laravel', ({ path }, text) => laravelRoutes(path, text)),
};
