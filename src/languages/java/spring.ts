import { annotated, routesBy } from '../common/routes.js';
import type { ReadLanguage } from '../contract/language.js';

const verb = /^(Get|Post|Put|Patch|Delete)Mapping\b|^RequestMapping\(.*RequestMethod\.(\w+)/;

export const spring: Pick<ReadLanguage, 'mayServe' | 'web'> = {
  mayServe: ({ imports }) => imports.some(({ specifier }) => specifier.startsWith('org.springframework.web')),
  web: routesBy('spring', (file) => annotated(file, verb, /^RequestMapping\b/)),
};
