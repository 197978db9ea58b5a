// What the languages' import resolvers are made from.
import { posix } from 'node:path';
import type { CreateResolver, ImportResolver } from '../../contracts/analysis.js';
import { groupBy } from '../../project/collections.js';
import { once } from './memoize.js';

/**
 * `create` gives the answers that differ from these, and may cache what it likes: a reset calls it again.
 * So it must do its work on demand.
 */
export function defineResolver(
  create: (root: string, files: ReadonlySet<string>) => Partial<Omit<ImportResolver, 'reset'>>,
): CreateResolver {
  return (root, files) => {
    let current = create(root, files);
    return {
      resolve: (from, imported, name) => current.resolve?.(from, imported, name),
      namePackage: (from, specifier) =>
        current.namePackage ? current.namePackage(from, specifier) : specifier,
      implied: (from) => current.implied?.(from) ?? [],
      reset() {
        current = create(root, files);
      },
    };
  };
}

/** For a language whose imports only name packages, which the graph finds by itself. */
export const byPackage = defineResolver(() => ({}));

/** Beside the importer, else the only file whose path ends so: the search path is the build's secret. */
export const byPath = defineResolver((_root, files) => {
  const groupByName = once(() => groupBy([...files], (file) => posix.basename(file)));
  return {
    resolve(from, { specifier }) {
      const near = posix.join(posix.dirname(from), specifier);
      if (files.has(near)) return near;
      const named = groupByName().get(posix.basename(specifier)) ?? [];
      const alike = named.filter((file) => `/${file}`.endsWith(`/${specifier}`));
      return alike.length === 1 ? alike[0] : undefined;
    },
  };
});
