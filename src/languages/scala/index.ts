import { modelFrom } from '../common/language.js';
import type { ReadLanguage } from '../contract/language.js';

export const scala: ReadLanguage = {
  id: 'scala',
  title: 'Scala',
  names: ['scala'],
  extensions: ['.scala'],
  ...modelFrom(() => import('./shape.js')),
};
