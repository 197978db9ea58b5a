import type { ReadLanguage } from '../../contracts/language.js';
import { modelFrom } from '../common/language.js';

export const swift: ReadLanguage = {
  id: 'swift',
  title: 'Swift',
  names: ['swift'],
  extensions: ['.swift'],
  ...modelFrom(() => import('./shape.js')),
  ignores: /(^|\/)(Pods|Carthage)\/|(^|\/)Package\.swift$/,
};
