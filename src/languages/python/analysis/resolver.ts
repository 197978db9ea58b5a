// Finds the file behind a Python import, and the files that load with one unasked.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { isTest, manifestNames } from '../../../project/file-kinds.js';
import { ancestorFolders, inFolder, listHoldingFolders } from '../../../project/folders.js';
import { memoize, once } from '../../common/memoize.js';
import { defineResolver } from '../../common/resolvers.js';
import { readPytestSettings } from '../settings.js';

const sourceFolders = ['', 'src', 'lib'];

export const createResolver = defineResolver((root, files) => {
  const otherRoots = once(findRoots);
  const urlFiles = once(() => [...files].filter((file) => posix.basename(file) === 'urls.py'));
  const readPlugins = memoize((folder: string) => readPytestSettings(root, folder).plugins);
  const isPackage = (folder: string) => files.has(inFolder(folder, '__init__.py'));

  /** Where Python may look for an absolute import: beside a script, above a package, in a source folder. */
  function listImportRoots(from: string): string[] {
    const own = ancestorFolders(from).filter((folder) => folder === '' || !isPackage(folder));
    return [...own.flatMap((folder) => sourceFolders.map((each) => inFolder(folder, each))), ...otherRoots()];
  }

  /** The other packages of a monorepo, which are installed in editable mode or put on the path. */
  function findRoots(): string[] {
    const folders = listHoldingFolders([...files].filter((file) => file.endsWith('.py') && !isTest(file)));
    const abovePackage = new Set(folders.filter(isPackage).map((folder) => ancestorFolders(folder)[0]));
    const hasManifest = (folder: string) =>
      manifestNames.some((name) => existsSync(join(root, folder, name)));
    return folders.filter(
      (folder) =>
        ![folder, ...ancestorFolders(folder)].some((each) => each && isPackage(each)) &&
        (abovePackage.has(folder) || posix.basename(folder) === 'src' || hasManifest(folder)),
    );
  }

  /** Django's test client reaches the views through the URL configuration, which no test imports. */
  function djangoUrls(from: string): string[] {
    const site = ancestorFolders(from).find((folder) => files.has(inFolder(folder, 'manage.py')));
    if (site === undefined) return [];
    return urlFiles().filter((file) => ancestorFolders(file).includes(site));
  }

  /** pytest loads these for every test, by its configuration. */
  function pytestPlugins(from: string): string[] {
    return readPlugins(ancestorFolders(from)[0] ?? '').flatMap((plugin) => {
      const path = plugin.replaceAll('.', '/');
      return listImportRoots(from).flatMap((each) => findModule(each, path) ?? [])[0] ?? [];
    });
  }

  function findModule(folder: string, path: string): string | undefined {
    const stem = inFolder(folder, path);
    const candidates = [inFolder(stem, '__init__.py'), ...(path ? [`${stem}.py`, `${stem}.PY`] : [])];
    return candidates.find((candidate) => files.has(candidate));
  }

  return {
    resolve(from, { specifier }, name) {
      const dots = specifier.length - specifier.replace(/^\.+/, '').length;
      const path = specifier.slice(dots).replaceAll('.', '/');
      for (const folder of dots > 0 ? ancestorFolders(from).slice(dots - 1, dots) : listImportRoots(from)) {
        const file = (name && findModule(folder, inFolder(path, name))) || findModule(folder, path);
        // `import json` in a `json.py` means the other one.
        if (file && (dots > 0 || file !== from || file.endsWith('__init__.py'))) return file;
      }
      return undefined;
    },
    implied(from) {
      const names = isTest(from) ? ['__init__.py', 'conftest.py'] : ['__init__.py'];
      const above = ancestorFolders(from).flatMap((folder) => names.map((each) => inFolder(folder, each)));
      const forTests = isTest(from) ? [...djangoUrls(from), ...pytestPlugins(from)] : [];
      return [...above, ...forTests].filter((file) => file !== from && files.has(file));
    },
  };
});
