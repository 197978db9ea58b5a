// The parts of a `ReadLanguage` that follow from a `LanguageShape`. Each loads when it is first needed.
import type { ReadLanguage } from '../../contracts/language.js';
import { unlessTooDeep } from './model/broken.js';
import { byPackage } from './resolvers.js';
import type { Shape } from './shape.js';

export function readByShape(
  load: () => Promise<{ shape: Shape }>,
): Pick<ReadLanguage, 'analysis' | 'resolver' | 'comments' | 'probes'> {
  return {
    resolver: async () => byPackage,
    async analysis() {
      const [{ shape }, { analyse }] = await Promise.all([load(), import('./analysis.js')]);
      return { parse: unlessTooDeep((path, text) => analyse(shape, path, text)) };
    },
    async comments() {
      const [{ shape }, { readTree }] = await Promise.all([load(), import('./tree.js')]);
      return (_path, text) => readTree(shape, text).comments;
    },
    async probes() {
      const [{ shape }, { listBranches }] = await Promise.all([load(), import('./probes/form-probes.js')]);
      return { instrument: (_path, text, symbols, coverage) => listBranches(shape, text, symbols, coverage) };
    },
  };
}
