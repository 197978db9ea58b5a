import type { CreateResolver } from '../../contracts/analysis.js';
import { foldersOf } from '../../project/folders.js';
import { readText } from '../package-files.js';
import { byPackage } from './language.js';

/** For a language whose manifests give names to folders. `find` gets each name with its folder, longest name first. */
export function byManifest(
  manifest: string,
  nameIn: (text: string) => string | undefined,
  find: (from: string, specifier: string, named: [name: string, folder: string][]) => string | undefined,
): CreateResolver {
  return (root, files) => {
    let named: [string, string][] | undefined;
    const read = () =>
      [...new Set(['', ...foldersOf([...files])])]
        .flatMap((folder): [string, string][] => {
          const name = nameIn(readText(root, folder, manifest) ?? '');
          return name ? [[name, folder]] : [];
        })
        .sort(([a], [b]) => b.length - a.length);
    return {
      ...byPackage(root, files),
      packageOf(from, specifier) {
        named ??= read();
        return find(from, specifier, named);
      },
      reset() {
        named = undefined;
      },
    };
  };
}
