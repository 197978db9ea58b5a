import { byPath } from '../common/by-path.js';
import { modelFrom } from '../common/language.js';
import { routesBy } from '../common/routes.js';
import type { ReadLanguage } from '../contract/language.js';
import { railsRoutes } from './rails.js';

export const ruby: ReadLanguage = {
  id: 'ruby',
  title: 'Ruby',
  names: ['ruby'],
  extensions: ['.rb'],
  ...modelFrom(() => import('./shape.js')),
  ignores: /(^|\/)(vendor|db\/migrate)\//,
  resolver: async () => byPath,
  mayServe: ({ path }) => path.endsWith('config/routes.rb'),
  web: routesBy('rails', ({ path }, text) => (path.endsWith('config/routes.rb') ? railsRoutes(text) : [])),
};
