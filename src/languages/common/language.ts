import type { CreateResolver } from '../../contracts/analysis.js';
import type { ReadLanguage } from '../../contracts/language.js';
import { unlessTooDeep } from '../too-deep.js';
import type { Shape } from './shape.js';

/** For a language whose imports only name packages, which the graph finds by itself. */
export const byPackage: CreateResolver = () => ({ resolve: () => undefined, implied: () => [], reset() {} });

/** The code model of a language that has a `Shape`. */
export function modelFrom(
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
