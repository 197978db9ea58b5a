import type { Language } from '../../contracts/language.js';
import { readByShape } from '../common/language.js';
import { defineRoutes, findAnnotatedRoutes, matchRoutes } from '../common/routes.js';

const route = /\.route\("(?<path>\/[^"\n]*)", ?(?<method>get|post|put|patch|delete)\((?<handler>\w+)\)/g;

export const rust: Language = {
  id: 'rust',
  title: 'Rust',
  names: ['rust'],
  manifests: ['Cargo.toml'],
  frameworks: ['cargo'],
  extensions: ['.rs'],
  settings: /(^|\/)(Cargo\.toml|rust-toolchain(\.toml)?)$/,
  ...readByShape(() => import('./shape.js')),
  ignores: /(^|\/)target\/(debug|release|package)\//,
  resolver: async () => (await import('./resolver.js')).createResolver,
  testSyntax: async () => (await import('./tests/form.js')).testSyntax,
  probes: async () => (await import('./probes.js')).probes,
  mayServe: ({ imports }) => imports.some(({ specifier }) => /^(actix_web|rocket|axum)\b/.test(specifier)),
  web: defineRoutes('rust', (file, text) => [
    ...findAnnotatedRoutes(file, /^(get|post|put|patch|delete)\("/),
    ...matchRoutes(text, route),
  ]),
};
