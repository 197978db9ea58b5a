// Finds the Vue component behind a tag that no import explains, by the name of its file.

import { SetMap } from '../../../graph/set-map.js';
import { foldersAbove } from '../../../project/folders.js';
import { once } from '../../common/memoize.js';
import { toPascalCase } from '../components/layout.js';

/** Of several with that name, it gives the nearest. */
export function createComponentFinder(
  files: ReadonlySet<string>,
): (from: string, name: string) => string | undefined {
  const byName = once(() => indexByName(files));
  return (from, name) => {
    const candidates = byName().get(name).sort();
    for (const folder of foldersAbove(from)) {
      const found = candidates.find((path) => folder === '' || path.startsWith(`${folder}/`));
      if (found) return found;
    }
    return undefined;
  };
}

function indexByName(files: ReadonlySet<string>): SetMap<string, string> {
  const byName = new SetMap<string, string>();
  for (const path of files) {
    if (!path.endsWith('.vue')) continue;
    const parts = path.replace(/(\/index)?\.vue$/, '').split('/');
    byName.add(toPascalCase(parts.at(-1) ?? ''), path);
    // For Nuxt, components/base/Button.vue is BaseButton.
    const folder = parts.lastIndexOf('components');
    if (folder !== -1) byName.add(toPascalCase(parts.slice(folder + 1).join('/')), path);
  }
  return byName;
}
