import type { ReadLanguage } from '../../contracts/language.js';
import { byPath } from '../common/by-path.js';
import { modelFrom } from '../common/language.js';

export const c: ReadLanguage = {
  id: 'c',
  title: 'C',
  names: ['c'],
  extensions: ['.c'],
  ...modelFrom(() => import('./shape.js')),
  ignores: /(^|\/)(third[_-]party|vendor|CMakeFiles)\//,
  resolver: async () => byPath,
};
