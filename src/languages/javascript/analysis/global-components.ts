/** Finds the Vue component behind a tag that no import explains, by the name of its file. */

import { SetMap } from '../../../graph/set-map.js';
import { foldersAbove } from '../../../project/folders.js';
import { toPascalCase } from '../components/names.js';

export class GlobalComponents {
  private byName?: SetMap<string, string>;

  constructor(private readonly files: ReadonlySet<string>) {}

  /** Of several with that name, the nearest. */
  sourceOf(from: string, name: string): string | undefined {
    this.byName ??= indexByName(this.files);
    const candidates = this.byName.get(name).sort();
    for (const folder of foldersAbove(from)) {
      const found = candidates.find((path) => folder === '' || path.startsWith(`${folder}/`));
      if (found) return found;
    }
    return undefined;
  }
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
