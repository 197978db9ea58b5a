import type { ReadLanguage } from '../../contracts/language.js';
import { modelFrom } from '../common/language.js';

export const scala: ReadLanguage = {
  id: 'scala',
  title: 'Scala',
  names: ['scala'],
  extensions: ['.scala'],
  ...modelFrom(() => import('./shape.js')),
};
