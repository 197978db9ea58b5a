import type { ReadLanguage } from '../../contracts/language.js';
import { describeInterfaces } from '../common/interface-definitions.js';
import { defineRoutes, findAnnotatedRoutes } from '../common/routes.js';

export const protobuf: ReadLanguage = {
  title: 'Protobuf',
  names: ['protobuf'],
  extensions: ['.proto'],
  ...describeInterfaces('protobuf', () => import('./describe.js')),
  mayServe: ({ imports }) => imports.some(({ specifier }) => specifier === 'google/api/annotations.proto'),
  web: defineRoutes('grpc', (file) => findAnnotatedRoutes(file, /^(get|post|put|patch|delete)\(/)),
};
