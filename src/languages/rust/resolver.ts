import { join, posix, relative } from 'node:path';
import type { CreateResolver } from '../../contracts/analysis.js';
import { groupBy } from '../../project/group-by.js';
import { joinPath, pathFrom, upwardFrom } from '../paths.js';
import { type Manifest, readManifest } from './crate/manifest.js';
import { modulesOf } from './crate/tree.js';
import { moduleOf } from './modules.js';

interface Package extends Manifest {
  dir: string;
  /** Without those of its integration tests, benchmarks and examples. */
  sources: string[];
  programs: string[];
  /** The file that stands for all of `sources`. */
  hub?: string;
}

export const createResolver: CreateResolver = (root, files) => {
  let known: Map<string, Package> | undefined;
  const packages = () => {
    known ??= readPackages(root, files);
    return known;
  };
  const around = (file: string) =>
    upwardFrom(posix.dirname(file)).flatMap((folder) => packages().get(folder) ?? [])[0];
  const declaredBy = (file: string) => modulesOf(join(root, file)).map((one) => relative(root, one.file));
  return {
    resolve: () => undefined,
    packageOf(from, specifier) {
      const [first = '', ...rest] = specifier.split('.').map((part) => (part === 'super' ? '..' : part));
      const own = around(from);
      const crate =
        first === 'crate'
          ? own
          : [own, packages().get(own?.dependencies.get(first) ?? '\0'), ...packages().values()].find(
              (one, at) => one && (at === 1 || one.crate === first),
            );
      if (!crate) return posix.join(moduleOf(from), first === 'self' ? '' : first, ...rest);
      const top = crate.library ? posix.dirname(crate.library) : joinPath(crate.dir, 'src');
      return posix.join(top, ...rest);
    },
    // Any file of a crate can hold an `impl` or a macro that another runs without naming it.
    implied(from) {
      const own = around(from);
      if (!own) return [];
      const { hub, sources, programs, dependencies } = own;
      const linked = [...dependencies.values()].map((dir) => packages().get(dir ?? '\0')?.hub);
      const isInner = sources.includes(from) && !programs.includes(from);
      const loads =
        from === hub
          ? [...sources.filter((file) => !own.library || !programs.includes(file)), ...declaredBy(from)]
          : [hub, ...(isInner ? [] : [...programs, ...declaredBy(from), ...rootsAbove(from, files)])];
      return [...loads, ...linked].filter((file): file is string => file !== from && files.has(file ?? ''));
    },
    reset() {
      known = undefined;
    },
  };
};

/** A test in tests/all/cart.rs reaches its helpers through tests/all/main.rs, or tests/all.rs. */
function rootsAbove(file: string, files: ReadonlySet<string>): string[] {
  return upwardFrom(posix.dirname(file))
    .filter((folder) => /(^|\/)tests(\/|$)/.test(folder))
    .flatMap((folder) => ['/main.rs', '/mod.rs', '/lib.rs', '.rs'].map((end) => folder + end))
    .filter((path) => files.has(path));
}

function readPackages(root: string, files: ReadonlySet<string>): Map<string, Package> {
  const rust = [...files].filter((file) => file.endsWith('.rs')).sort();
  const folders = new Set(rust.flatMap((file) => upwardFrom(posix.dirname(file))));
  const manifests = new Map([...folders].map((dir) => [dir, readManifest(root, dir)]));
  const byDir = groupBy(rust, (file) => upwardFrom(posix.dirname(file)).find((dir) => manifests.get(dir)));
  const packages = new Map<string, Package>();
  for (const [dir = '', own] of byDir) {
    const manifest = manifests.get(dir);
    if (!manifest) continue;
    const sources = own.filter((file) => !/^(tests|benches|examples)\//.test(pathFrom(dir, file)));
    const programs = sources.filter((file) => /^src\/(main\.rs$|bin\/)/.test(pathFrom(dir, file)));
    const hub = [manifest.library, ...programs, ...sources].find((file) => file && files.has(file));
    packages.set(dir, { ...manifest, dir, sources, programs, hub });
  }
  return packages;
}
