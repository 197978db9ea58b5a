// Finds the module that a `use` names, and what a file of a crate is built with.

import { join, posix, relative } from 'node:path';
import { groupBy } from '../../project/collections.js';
import { ancestorFolders } from '../../project/folders.js';
import { once } from '../common/memoize.js';
import { defineResolver } from '../common/resolvers.js';
import { joinPath, relativePath } from '../paths.js';
import { type CargoManifest, readManifest } from './crate/manifest.js';
import { listModules, toModulePath } from './crate/tree.js';

interface Package extends CargoManifest {
  dir: string;
  /** Without those of its integration tests, benchmarks and examples. */
  sources: string[];
  programs: string[];
  /** The file that stands for all of `sources`. */
  hub?: string;
}

export const createResolver = defineResolver((root, files) => {
  const packages = once(() => readPackages(root, files));
  const findOwnPackage = (file: string) =>
    ancestorFolders(file).flatMap((folder) => packages().get(folder) ?? [])[0];
  const findDependency = (dir: string | undefined) => (dir === undefined ? undefined : packages().get(dir));
  const listModuleFiles = (file: string) =>
    listModules(join(root, file)).map((one) => relative(root, one.file));

  function findCrate(name: string, own: Package | undefined): Package | undefined {
    if (name === 'crate' || name === own?.crate) return own;
    return (
      findDependency(own?.dependencies.get(name)) ??
      [...packages().values()].find(({ crate }) => crate === name)
    );
  }

  function listCrateFiles(
    from: string,
    { hub, library, sources, programs }: Package,
  ): (string | undefined)[] {
    if (from === hub)
      return [...sources.filter((file) => !library || !programs.includes(file)), ...listModuleFiles(from)];
    if (sources.includes(from) && !programs.includes(from)) return [hub];
    return [hub, ...programs, ...listModuleFiles(from), ...findTestRoots(from, files)];
  }

  return {
    namePackage(from, specifier) {
      const [first = '', ...rest] = specifier.split('.').map((part) => (part === 'super' ? '..' : part));
      const crate = findCrate(first, findOwnPackage(from));
      if (!crate) return posix.join(toModulePath(from), first === 'self' ? '' : first, ...rest);
      const top = crate.library ? posix.dirname(crate.library) : joinPath(crate.dir, 'src');
      return posix.join(top, ...rest);
    },
    // Any file of a crate can hold an `impl` or a macro that another runs without naming it.
    implied(from) {
      const own = findOwnPackage(from);
      if (!own) return [];
      const linked = [...own.dependencies.values()].map((dir) => findDependency(dir)?.hub);
      return [...listCrateFiles(from, own), ...linked].filter(
        (file): file is string => file !== from && files.has(file ?? ''),
      );
    },
  };
});

/** A test in tests/all/cart.rs reaches its helpers through tests/all/main.rs, or tests/all.rs. */
function findTestRoots(file: string, files: ReadonlySet<string>): string[] {
  return ancestorFolders(file)
    .filter((folder) => /(^|\/)tests(\/|$)/.test(folder))
    .flatMap((folder) => ['/main.rs', '/mod.rs', '/lib.rs', '.rs'].map((end) => folder + end))
    .filter((path) => files.has(path));
}

function readPackages(root: string, files: ReadonlySet<string>): Map<string, Package> {
  const rust = [...files].filter((file) => file.endsWith('.rs')).sort();
  const folders = new Set(rust.flatMap((file) => ancestorFolders(file)));
  const manifests = new Map([...folders].map((dir) => [dir, readManifest(root, dir)]));
  const byDir = groupBy(rust, (file) => ancestorFolders(file).find((dir) => manifests.get(dir)));
  const packages = new Map<string, Package>();
  for (const [dir = '', own] of byDir) {
    const manifest = manifests.get(dir);
    if (!manifest) continue;
    const sources = own.filter((file) => !/^(tests|benches|examples)\//.test(relativePath(dir, file)));
    const programs = sources.filter((file) => /^src\/(main\.rs$|bin\/)/.test(relativePath(dir, file)));
    const hub = [manifest.library, ...programs, ...sources].find((file) => file && files.has(file));
    packages.set(dir, { ...manifest, dir, sources, programs, hub });
  }
  return packages;
}
