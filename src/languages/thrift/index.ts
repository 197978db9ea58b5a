import type { ReadLanguage } from '../../contracts/language.js';
import { interfacesFrom } from '../common/interface-definitions.js';

export const thrift: ReadLanguage = {
  title: 'Thrift',
  names: ['thrift'],
  extensions: ['.thrift'],
  ...interfacesFrom('thrift', () => import('./describe.js')),
};
