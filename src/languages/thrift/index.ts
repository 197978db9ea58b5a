import type { ReadLanguage } from '../../contracts/language.js';
import { readAsInterfaces } from '../common/language.js';

export const thrift: ReadLanguage = {
  id: 'thrift',
  title: 'Thrift',
  names: ['thrift'],
  extensions: ['.thrift'],
  ...readAsInterfaces('thrift', () => import('./describe.js')),
};
