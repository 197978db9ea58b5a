import type { ReadLanguage } from '../../contracts/language.js';
import { readByShape } from '../common/language.js';
import { defineRoutes, findAnnotatedRoutes } from '../common/routes.js';

export const csharp: ReadLanguage = {
  id: 'csharp',
  title: 'C#',
  names: ['csharp', 'c#'],
  extensions: ['.cs'],
  ...readByShape(() => import('./shape.js')),
  ignores: /(^|\/)(obj|bin)\//,
  mayServe: ({ imports }) => imports.some(({ specifier }) => specifier.startsWith('Microsoft.AspNetCore')),
  web: defineRoutes('aspnet', (file) =>
    findAnnotatedRoutes(file, /^Http(Get|Post|Put|Patch|Delete)\b/, /^Route\(/),
  ),
};
