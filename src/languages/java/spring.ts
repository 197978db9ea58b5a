// Spring's routes.
import type { FileModel } from '../../contracts/code-model.js';
import type { ReadLanguage } from '../../contracts/language.js';
import { defineRoutes, type FoundRoute, findAnnotatedRoutes } from '../common/routes.js';

const verb = /^(Get|Post|Put|Patch|Delete)Mapping\b|^RequestMapping\(.*RequestMethod\.(\w+)/;

export const findSpringRoutes = (file: FileModel): FoundRoute[] =>
  findAnnotatedRoutes(file, verb, /^RequestMapping\b/);

export const spring: Pick<ReadLanguage, 'mayServe' | 'web'> = {
  mayServe: ({ imports }) => imports.some(({ specifier }) => specifier.startsWith('org.springframework.web')),
  web: defineRoutes('spring', findSpringRoutes),
};
