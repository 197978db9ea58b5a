import type { ReadLanguage } from '../../contracts/language.js';
import { describeInterfaces } from '../common/interface-definitions.js';

export const thrift: ReadLanguage = {
  title: 'Thrift',
  names: ['thrift'],
  extensions: ['.thrift'],
  ...describeInterfaces('thrift', () => import('./describe.js')),
};
