import type { ReadLanguage } from '../../contracts/language.js';
import { readByShape } from '../common/language.js';

export const swift: ReadLanguage = {
  id: 'swift',
  title: 'Swift',
  names: ['swift'],
  extensions: ['.swift'],
  ...readByShape(() => import('./shape.js')),
  ignores: /(^|\/)(Pods|Carthage)\/|(^|\/)Package\.swift$/,
};
