import { modelFrom } from '../common/language.js';
import type { ReadLanguage } from '../contract/language.js';
import { spring } from './spring.js';

export const java: ReadLanguage = {
  id: 'java',
  title: 'Java',
  names: ['java'],
  extensions: ['.java'],
  ...modelFrom(() => import('./shape.js')),
  ...spring,
};
