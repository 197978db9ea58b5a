import { modelFrom } from '../common/language.js';
import type { ReadLanguage } from '../contract/language.js';

export const swift: ReadLanguage = {
  id: 'swift',
  title: 'Swift',
  names: ['swift'],
  extensions: ['.swift'],
  ...modelFrom(() => import('./shape.js')),
  ignores: /(^|\/)(Pods|Carthage)\/|(^|\/)Package\.swift$/,
};
