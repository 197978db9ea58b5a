import type { Language } from '../../contracts/language.js';
import { modelFrom } from '../common/language.js';
import { routesBy } from '../common/routes.js';
import { goRoutes } from './routes.js';

export const go: Language = {
  id: 'go',
  title: 'Go',
  names: ['go', 'golang'],
  manifests: ['go.mod', 'go.work'],
  frameworks: ['go'],
  extensions: ['.go'],
  settings: /(^|\/)go\.(mod|work)$/,
  ...modelFrom(() => import('./shape.js')),
  ignores: /(^|\/)(vendor|testdata)\//,
  resolver: async () => (await import('./resolver.js')).createResolver,
  testSyntax: async () => (await import('./test-form.js')).testSyntax,
  probes: async () => (await import('./probes.js')).probes,
  mayServe: ({ imports }) =>
    imports.some(({ specifier }) => /^net\/http$|\/(gin|echo|chi)(\/v\d+)?$/.test(specifier)),
  web: routesBy('go', (_file, text) => goRoutes(text)),
};
