import type { ReadLanguage } from '../../contracts/language.js';
import { readByShape } from '../common/language.js';

export const scala: ReadLanguage = {
  id: 'scala',
  title: 'Scala',
  names: ['scala'],
  extensions: ['.scala'],
  ...readByShape(() => import('./shape.js')),
};
