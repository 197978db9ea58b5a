// What Java and Kotlin share: their builds, Spring's routes, and the calls of their probes.

import type { FileModel } from '../../contracts/code-model.js';
import type { Language } from '../../contracts/language.js';
import type { Conditions } from '../../contracts/probes.js';
import type { Spelling } from '../common/probes/form-probes.js';
import { defineRoutes, type FoundRoute, findAnnotatedRoutes } from '../common/routes.js';
import { manifests } from './layout.js';

const springMapping = /^(Get|Post|Put|Patch|Delete)Mapping\b|^RequestMapping\(.*RequestMethod\.(\w+)/;

export const jvm = {
  frameworks: ['junit'],
  manifests,
  settings:
    /(^|\/)(pom\.xml|(build|settings)\.gradle(\.kts)?|(gradle|maven)-wrapper\.properties|[^/]*\.versions\.toml)$/,
  ignores: /(^|\/)buildSrc\//,
  resolver: async () => (await import('./resolver.js')).createResolver,
  mayServe: ({ imports }) => imports.some(({ specifier }) => specifier.startsWith('org.springframework.web')),
  web: defineRoutes('spring', findSpringRoutes),
} satisfies Partial<Language>;

export function findSpringRoutes(file: FileModel): FoundRoute[] {
  return findAnnotatedRoutes(file, springMapping, /^RequestMapping\b/);
}

/** runners/junit/sandboxed/Probe.java. It is outside the file, so probes leave all that other files depend on as it was. */
export const probe = 'ghost_jvm.Probe';

export const calls: Pick<Spelling, 'hit' | 'install'> = { hit: (id) => `${probe}.hit(${id});`, install() {} };

/** A JVM's clock cannot be moved. */
export const enter = ({ label, mutant = -1, timeZone = '' }: Conditions): string =>
  `${probe}.enter("${label}", ${mutant}, "${timeZone}");`;
