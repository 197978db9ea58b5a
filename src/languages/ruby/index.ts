import type { Language } from '../../contracts/language.js';
import { readByShape } from '../common/language.js';
import { defineRoutes } from '../common/routes.js';
import { railsRoutes } from './rails.js';

export const ruby: Language = {
  id: 'ruby',
  title: 'Ruby',
  names: ['ruby'],
  manifests: ['Gemfile'],
  frameworks: ['rspec', 'minitest'],
  extensions: ['.rb'],
  settings:
    /(^|\/)(Rakefile|Gemfile(\.lock)?|gems\.(rb|locked)|\.(rspec|ruby-version|ruby-gemset|tool-versions))$/,
  ...readByShape(() => import('./shape.js')),
  ignores: /(^|\/)(vendor|db\/migrate)\//,
  resolver: async () => (await import('./resolver.js')).createResolver,
  testSyntax: async () => (await import('./tests/form.js')).testSyntax,
  probes: async () => (await import('./probes.js')).probes,
  mayServe: ({ path }) => path.endsWith('config/routes.rb'),
  web: defineRoutes('rails', ({ path }, text) =>
    path.endsWith('config/routes.rb') ? railsRoutes(text) : [],
  ),
};
