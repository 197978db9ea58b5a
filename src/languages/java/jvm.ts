// What Java and Kotlin share.
import type { Language } from '../../contracts/language.js';
import { manifests } from './layout.js';
import { spring } from './spring.js';

export const jvm = {
  frameworks: ['junit'],
  manifests,
  settings:
    /(^|\/)(pom\.xml|(build|settings)\.gradle(\.kts)?|(gradle|maven)-wrapper\.properties|[^/]*\.versions\.toml)$/,
  ignores: /(^|\/)buildSrc\//,
  resolver: async () => (await import('./resolver.js')).createResolver,
  ...spring,
} satisfies Partial<Language>;
