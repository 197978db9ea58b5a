import type { Language } from '../../contracts/language.js';
import { knownLanguages } from '../../project/known-languages.js';
import { modelFrom } from '../common/language.js';
import { jvm } from './jvm.js';

export const java: Language = {
  id: 'java',
  title: 'Java',
  ...knownLanguages.java,
  extensions: ['.java'],
  buildNamesEncoding: true,
  ...modelFrom(() => import('./shape.js')),
  ...jvm,
  testSyntax: async () => (await import('./test-form.js')).testSyntax,
  probes: async () => (await import('./probes.js')).probes,
};
