import type { ReadLanguage } from '../../contracts/language.js';
import { readByShape } from '../common/language.js';
import { byPath } from '../common/resolvers.js';

export const c: ReadLanguage = {
  id: 'c',
  title: 'C',
  names: ['c'],
  extensions: ['.c'],
  ...readByShape(async () => (await import('./shape.js')).loadShape('c')),
  ignores: /(^|\/)(third[_-]party|vendor|CMakeFiles)\//,
  resolver: async () => byPath,
};
