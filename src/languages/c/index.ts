import type { ReadLanguage } from '../../contracts/language.js';
import { modelFrom } from '../common/language.js';
import { byPath } from '../common/resolvers.js';

export const c: ReadLanguage = {
  id: 'c',
  title: 'C',
  names: ['c'],
  extensions: ['.c'],
  ...modelFrom(async () => (await import('./shape.js')).loadShape('c')),
  ignores: /(^|\/)(third[_-]party|vendor|CMakeFiles)\//,
  resolver: async () => byPath,
};
