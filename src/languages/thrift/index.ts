import type { ReadLanguage } from '../../contracts/language.js';
import { knownLanguages } from '../../project/known-languages.js';
import { interfacesFrom } from '../common/interfaces.js';

export const thrift: ReadLanguage = {
  title: 'Thrift',
  ...knownLanguages.thrift,
  extensions: ['.thrift'],
  ...interfacesFrom('thrift', () => import('./describe.js')),
};
