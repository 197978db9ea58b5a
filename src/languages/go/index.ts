import { modelFrom } from '../common/language.js';
import { routesBy } from '../common/routes.js';
import type { ReadLanguage } from '../contract/language.js';
import { goRoutes } from './routes.js';

export const go: ReadLanguage = {
  id: 'go',
  title: 'Go',
  names: ['go', 'golang'],
  extensions: ['.go'],
  ...modelFrom(() => import('./shape.js')),
  ignores: /(^|\/)(vendor|testdata)\//,
  resolver: async () => (await import('./resolver.js')).createResolver,
  mayServe: ({ imports }) =>
    imports.some(({ specifier }) => /^net\/http$|\/(gin|echo|chi)(\/v\d+)?$/.test(specifier)),
  web: routesBy('go', (_file, text) => goRoutes(text)),
};
