import type { ReadLanguage } from '../../contracts/language.js';
import { knownLanguages } from '../../project/known-languages.js';
import { modelFrom } from '../common/language.js';

export const scala: ReadLanguage = {
  id: 'scala',
  title: 'Scala',
  ...knownLanguages.scala,
  extensions: ['.scala'],
  ...modelFrom(() => import('./shape.js')),
};
