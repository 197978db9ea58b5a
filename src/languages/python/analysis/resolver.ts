import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { ImportResolver } from '../../../contracts/analysis.js';
import { isTest, manifestNames } from '../../../project/file-kinds.js';
import { foldersAbove, foldersOf, inFolder } from '../../../project/folders.js';
import { readPytestSettings } from '../settings.js';

const sourceFolders = ['', 'src', 'lib'];

export function createResolver(root: string, files: ReadonlySet<string>): ImportResolver {
  let otherRoots: string[] | undefined;
  let urlFiles: string[] | undefined;
  const pluginsByFolder = new Map<string, string[]>();
  const isPackage = (folder: string) => files.has(inFolder(folder, '__init__.py'));

  /** Where Python may look for an absolute import: beside a script, above a package, in a source folder. */
  function rootsFor(from: string): string[] {
    const own = foldersAbove(from).filter((folder) => folder === '' || !isPackage(folder));
    otherRoots ??= findRoots();
    return [...own.flatMap((folder) => sourceFolders.map((each) => inFolder(folder, each))), ...otherRoots];
  }

  /** The other packages of a monorepo, which are installed in editable mode or put on the path. */
  function findRoots(): string[] {
    const folders = foldersOf([...files].filter((file) => file.endsWith('.py') && !isTest(file)));
    const abovePackage = new Set(folders.filter(isPackage).map((folder) => foldersAbove(folder)[0]));
    const hasManifest = (folder: string) =>
      manifestNames.some((name) => existsSync(join(root, folder, name)));
    return folders.filter(
      (folder) =>
        ![folder, ...foldersAbove(folder)].some((each) => each && isPackage(each)) &&
        (abovePackage.has(folder) || posix.basename(folder) === 'src' || hasManifest(folder)),
    );
  }

  /** Django's test client reaches the views through the URL configuration, which no test imports. */
  function djangoUrls(from: string): string[] {
    const site = foldersAbove(from).find((folder) => files.has(inFolder(folder, 'manage.py')));
    if (site === undefined) return [];
    urlFiles ??= [...files].filter((file) => posix.basename(file) === 'urls.py');
    return urlFiles.filter((file) => foldersAbove(file).includes(site));
  }

  /** pytest loads these for every test, by its configuration. */
  function pytestPlugins(from: string): string[] {
    const folder = foldersAbove(from)[0] ?? '';
    const plugins = pluginsByFolder.get(folder) ?? readPytestSettings(root, folder).plugins;
    pluginsByFolder.set(folder, plugins);
    return plugins.flatMap((plugin) => {
      const path = plugin.replaceAll('.', '/');
      return rootsFor(from).flatMap((each) => moduleIn(each, path) ?? [])[0] ?? [];
    });
  }

  function moduleIn(folder: string, path: string): string | undefined {
    const stem = inFolder(folder, path);
    const candidates = [inFolder(stem, '__init__.py'), ...(path ? [`${stem}.py`, `${stem}.PY`] : [])];
    return candidates.find((candidate) => files.has(candidate));
  }

  return {
    resolve(from, { specifier }, name) {
      const dots = specifier.length - specifier.replace(/^\.+/, '').length;
      const path = specifier.slice(dots).replaceAll('.', '/');
      for (const folder of dots > 0 ? foldersAbove(from).slice(dots - 1, dots) : rootsFor(from)) {
        const file = (name && moduleIn(folder, inFolder(path, name))) || moduleIn(folder, path);
        // `import json` in a `json.py` means the other one.
        if (file && (dots > 0 || file !== from || file.endsWith('__init__.py'))) return file;
      }
      return undefined;
    },
    implied(from) {
      const names = isTest(from) ? ['__init__.py', 'conftest.py'] : ['__init__.py'];
      const above = foldersAbove(from).flatMap((folder) => names.map((each) => inFolder(folder, each)));
      const forTests = isTest(from) ? [...djangoUrls(from), ...pytestPlugins(from)] : [];
      return [...above, ...forTests].filter((file) => file !== from && files.has(file));
    },
    reset() {
      otherRoots = undefined;
      urlFiles = undefined;
      pluginsByFolder.clear();
    },
  };
}
