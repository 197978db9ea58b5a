// Finds the package that a Go import names. A package is its folder, and every module in the project counts, as in a workspace.
import { posix } from 'node:path';
import { listHoldingFolders } from '../../project/folders.js';
import { once } from '../common/memoize.js';
import { defineResolver } from '../common/resolvers.js';
import { readText } from '../package-files.js';

export const readModuleName = (manifest: string): string | undefined =>
  /^module[ \t]+"?([^\s"]+)/m.exec(manifest)?.[1];

export const createResolver = defineResolver((root, files) => {
  const listModules = once(() => readModules(root, files));
  return {
    namePackage(from, specifier) {
      if (specifier === '.') return posix.dirname(from);
      const module = listModules().find(({ name }) => `${specifier}/`.startsWith(`${name}/`));
      return module && posix.join('.', module.folder, specifier.slice(module.name.length));
    },
  };
});

/** Longest name first. */
function readModules(root: string, files: ReadonlySet<string>): { name: string; folder: string }[] {
  const modules = [];
  for (const folder of listHoldingFolders(files)) {
    const name = readModuleName(readText(root, folder, 'go.mod') ?? '');
    if (name) modules.push({ name, folder });
  }
  return modules.sort((a, b) => b.name.length - a.name.length);
}
