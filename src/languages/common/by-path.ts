import { posix } from 'node:path';
import type { CreateResolver } from '../../contracts/analysis.js';
import { groupBy } from '../../project/group-by.js';

/** Beside the importer, else the only file whose path ends so: the search path is the build's secret. */
export const byPath: CreateResolver = (_root, files) => {
  let byName: Map<string, string[]> | undefined;
  return {
    resolve(from, { specifier }) {
      const near = posix.join(posix.dirname(from), specifier);
      if (files.has(near)) return near;
      byName ??= groupBy([...files], (file) => posix.basename(file));
      const alike = byName
        .get(posix.basename(specifier))
        ?.filter((file) => `/${file}`.endsWith(`/${specifier}`));
      return alike?.length === 1 ? alike[0] : undefined;
    },
    implied: () => [],
    reset() {
      byName = undefined;
    },
  };
};
