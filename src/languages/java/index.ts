import type { Language } from '../../contracts/language.js';
import { readByShape } from '../common/language.js';
import { jvm } from './jvm.js';

export const java: Language = {
  id: 'java',
  title: 'Java',
  names: ['java'],
  extensions: ['.java'],
  buildNamesEncoding: true,
  ...readByShape(() => import('./shape.js')),
  ...jvm,
  testSyntax: async () => (await import('./tests/form.js')).testSyntax,
  probes: async () => (await import('./probes.js')).probes,
};
