import type { ReadLanguage } from '../../contracts/language.js';
import { modelFrom } from '../common/language.js';
import { annotated, routesBy } from '../common/routes.js';

export const csharp: ReadLanguage = {
  id: 'csharp',
  title: 'C#',
  names: ['csharp', 'c#'],
  extensions: ['.cs'],
  ...modelFrom(() => import('./shape.js')),
  ignores: /(^|\/)(obj|bin)\//,
  mayServe: ({ imports }) => imports.some(({ specifier }) => specifier.startsWith('Microsoft.AspNetCore')),
  web: routesBy('aspnet', (file) => annotated(file, /^Http(Get|Post|Put|Patch|Delete)\b/, /^Route\(/)),
};
