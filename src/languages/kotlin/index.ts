import type { Language } from '../../contracts/language.js';
import { readByShape } from '../common/language.js';
import { jvm } from '../java/jvm.js';

export const kotlin: Language = {
  id: 'kotlin',
  title: 'Kotlin',
  names: ['kotlin'],
  extensions: ['.kt'],
  ...readByShape(() => import('./shape.js')),
  ...jvm,
  testSyntax: async () => (await import('./tests/form.js')).testSyntax,
  probes: async () => (await import('./probes.js')).probes,
};
