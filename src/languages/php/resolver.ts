import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { byPath } from '../common/by-path.js';
import type { CreateResolver } from '../contract/analysis.js';
import { joinPath, pathFrom, readText, upwardFrom } from '../package-files.js';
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

export const createResolver: CreateResolver = (root, files) => {
  const included = byPath(root, files);
  const loaded = new Map<string, string[]>();

  function loadedIn(dir: string, reach: keyof typeof reaches): string[] {
    const { preloaded } = readPackage(join(root, dir));
    const isLoaded = (path: string) => preloaded.includes(path) || reaches[reach].test(path);
    return [...files].filter((file) => file.endsWith('.php') && isLoaded(pathFrom(dir, file)));
  }

  function reachOf(dir: string, test: string): keyof typeof reaches {
    const text = readText(root, test) ?? '';
    if (/extends \S*(Web|Kernel|Api)TestCase\b/.test(text)) return 'kernel';
    if (!existsSync(join(root, dir, 'artisan')) || /^use PHPUnit\\Framework\\TestCase;/m.test(text))
      return 'plain';
    return test.includes('/Feature/') || requestCode.test(text) ? 'requests' : 'laravel';
  }

  return {
    resolve: (from, imported) => (imported.package ? undefined : included.resolve(from, imported)),
    implied(from) {
      if (!from.endsWith('Test.php')) return [];
      const isPackage = (folder: string) => manifests.some((name) => existsSync(join(root, folder, name)));
      const dir = joinPath(upwardFrom(posix.dirname(from)).find(isPackage) ?? '');
      const reach = reachOf(dir, from);
      const key = `${reach} ${dir}`;
      if (!loaded.has(key)) loaded.set(key, loadedIn(dir, reach));
      return loaded.get(key)?.filter((file) => file !== from) ?? [];
    },
    reset() {
      included.reset();
      loaded.clear();
    },
  };
};
