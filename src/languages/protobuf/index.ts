import type { ReadLanguage } from '../../contracts/language.js';
import { readAsInterfaces } from '../common/language.js';
import { defineRoutes, findAnnotatedRoutes } from '../common/routes.js';

export const protobuf: ReadLanguage = {
  id: 'protobuf',
  title: 'Protobuf',
  names: ['protobuf'],
  extensions: ['.proto'],
  ...readAsInterfaces('protobuf', () => import('./describe.js')),
  mayServe: ({ imports }) => imports.some(({ specifier }) => specifier === 'google/api/annotations.proto'),
  web: defineRoutes('grpc', (file) => findAnnotatedRoutes(file, /^(get|post|put|patch|delete)\(/)),
};
