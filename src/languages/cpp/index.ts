import type { ReadLanguage } from '../../contracts/language.js';
import { readByShape } from '../common/language.js';
import { byPath } from '../common/resolvers.js';

export const cpp: ReadLanguage = {
  id: 'cpp',
  title: 'C++',
  names: ['cpp', 'c++'],
  extensions: ['.cpp', '.cc', '.cxx', '.hpp', '.hh', '.h'],
  ...readByShape(async () => (await import('../c/shape.js')).loadShape('cpp')),
  ignores: /(^|\/)(third[_-]party|vendor|CMakeFiles)\//,
  resolver: async () => byPath,
};
