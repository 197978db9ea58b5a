// What a PHP file includes, and what it loads without naming it.

import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { ancestorFolders } from '../../project/folders.js';
import { byPath, defineResolver } from '../common/resolvers.js';
import { readText } from '../package-files.js';
import { joinPath, relativePath } from '../paths.js';
import { manifests, readPackage } from './package.js';

/** What a test reaches without naming it. Templates and the container can use any class. */
const reaches = {
  plain: /^(?!)/,
  laravel: /^(bootstrap|config|database|lang|resources\/lang|app\/(Providers|Models|Observers|Listeners))\//,
  requests: /^(app|bootstrap|config|database|lang|resources|routes)\//,
  kernel: /^(src|config)\//,
};
const requestCode =
  /(->(get|post|put|patch|delete|json|call|artisan|view)(Json)?|\broute)\(\s*(['"]|route\()/;

/** The start of a class name that is built at run time: `__NAMESPACE__ . '\\Rules\\' . $name`, `"Shop\\Rules\\$name"`. */
const classPrefix = /(__NAMESPACE__\s*\.\s*)?['"]([\w\\]{0,200}\\)\w*(?:['"]\s*\.|\{?\$)/g;

export const createResolver = defineResolver((root, files) => {
  const included = byPath(root, files);
  const loaded = new Map<string, string[]>();

  function listLoaded(dir: string, reach: keyof typeof reaches): string[] {
    const { preloaded } = readPackage(join(root, dir));
    const isLoaded = (path: string) => preloaded.includes(path) || reaches[reach].test(path);
    return [...files].filter((file) => file.endsWith('.php') && isLoaded(relativePath(dir, file)));
  }

  /** `beside` is the file in whose namespace the prefix lies, if it does. */
  function listClasses(dir: string, beside: string | undefined, written: string): string[] {
    const name = written.replace(/\\+/g, '\\').replace(/^\\/, '');
    const homes = beside
      ? [{ prefix: '', folder: relativePath(dir, posix.dirname(beside)) }]
      : readPackage(join(root, dir)).namespaces.filter(
          ({ prefix }) => name !== '' && name.startsWith(prefix),
        );
    const folders = homes.map(({ prefix, folder }) =>
      joinPath(dir, folder, name.slice(prefix.length).replaceAll('\\', '/')),
    );
    return [...files].filter(
      (file) => file.endsWith('.php') && folders.includes(joinPath(posix.dirname(file))),
    );
  }

  function classifyTest(dir: string, test: string, text: string): keyof typeof reaches {
    if (/extends \S*(Web|Kernel|Api)TestCase\b/.test(text)) return 'kernel';
    if (!existsSync(join(root, dir, 'artisan')) || /^use PHPUnit\\Framework\\TestCase;/m.test(text))
      return 'plain';
    return test.includes('/Feature/') || requestCode.test(text) ? 'requests' : 'laravel';
  }

  return {
    resolve: (from, imported) => (imported.package ? undefined : included.resolve(from, imported)),
    implied(from) {
      const text = readText(root, from) ?? '';
      const isTest = from.endsWith('Test.php');
      const prefixes = [...text.matchAll(classPrefix)];
      if (!isTest && prefixes.length === 0) return [];
      const isPackage = (folder: string) => manifests.some((name) => existsSync(join(root, folder, name)));
      const dir = ancestorFolders(from).find(isPackage) ?? '';
      const built = prefixes.flatMap(([, own, rest = '']) => listClasses(dir, own && from, rest));
      if (!isTest) return built.filter((file) => file !== from);
      const reach = classifyTest(dir, from, text);
      const key = `${reach} ${dir}`;
      if (!loaded.has(key)) loaded.set(key, listLoaded(dir, reach));
      return [...built, ...(loaded.get(key) ?? [])].filter((file) => file !== from);
    },
  };
});
