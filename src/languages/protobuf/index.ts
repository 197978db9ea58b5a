import type { ReadLanguage } from '../../contracts/language.js';
import { interfacesFrom } from '../common/interface-definitions.js';
import { annotated, routesBy } from '../common/routes.js';

export const protobuf: ReadLanguage = {
  title: 'Protobuf',
  names: ['protobuf'],
  extensions: ['.proto'],
  ...interfacesFrom('protobuf', () => import('./describe.js')),
  mayServe: ({ imports }) => imports.some(({ specifier }) => specifier === 'google/api/annotations.proto'),
  web: routesBy('grpc', (file) => annotated(file, /^(get|post|put|patch|delete)\(/)),
};
