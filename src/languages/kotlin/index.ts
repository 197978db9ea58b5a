import { modelFrom } from '../common/language.js';
import type { ReadLanguage } from '../contract/language.js';
import { spring } from '../java/spring.js';

export const kotlin: ReadLanguage = {
  id: 'kotlin',
  title: 'Kotlin',
  names: ['kotlin'],
  extensions: ['.kt'],
  ...modelFrom(() => import('./shape.js')),
  ...spring,
};
