// Follows `mod` declarations to a crate's files, and names the module of a file.

import { readFileSync, statSync } from 'node:fs';
import { dirname, join, posix, resolve } from 'node:path';
import { type RustItem, readItems } from './items.js';

export interface RustModule {
  /** From the crate's root. */
  path: string[];
  /** Absolute. */
  file: string;
  /** The end of `path` that is inside the file. */
  inline: string[];
  items: RustItem[];
  parent?: RustModule;
  /** How its parent declares it. */
  item?: RustItem;
  isForTests: boolean;
}

const known = new Map<string, { stamp: string; items: RustItem[] }>();

/** Every module of a crate, each after its parent, whatever its `cfg`. */
export function listModules(rootFile: string): RustModule[] {
  const modules: RustModule[] = [];
  const add = (module: RustModule, folder: string): void => {
    modules.push(module);
    for (const item of module.items.filter(({ kind }) => kind === 'mod')) {
      const isForTests = module.isForTests || item.isForTests;
      const child = { path: [...module.path, item.name], parent: module, item, isForTests };
      const name = item.name.replace(/^r#/, '');
      const given = [...item.attributes.matchAll(/\bpath\s*=\s*"([^"]+)"/g)].map(([, path = '']) => path);
      if (item.items) {
        const inline = [...module.inline, item.name];
        add({ ...child, file: module.file, inline, items: item.items }, resolve(folder, given[0] ?? name));
        continue;
      }
      const chosen = given.map((path) => resolve(module.inline[0] ? folder : dirname(module.file), path));
      const usual = /#\[\s*path\b/.test(item.attributes) ? [] : [`${name}.rs`, `${name}/mod.rs`];
      for (const file of [...chosen, ...usual.map((path) => join(folder, path))]) {
        const items = isInside(module, file) ? undefined : readFileItems(file);
        const own = chosen.includes(file) ? dirname(file) : join(folder, name);
        if (items) add({ ...child, file, inline: [], items }, own);
      }
    }
  };
  const items = readFileItems(rootFile);
  if (items) add({ path: [], file: rootFile, inline: [], items, isForTests: false }, dirname(rootFile));
  return modules;
}

function isInside(module: RustModule | undefined, file: string): boolean {
  return module !== undefined && (module.file === file || isInside(module.parent, file));
}

function readFileItems(file: string): RustItem[] | undefined {
  try {
    const stats = statSync(file);
    if (!stats.isFile()) return undefined;
    const stamp = `${stats.ino} ${stats.size} ${stats.ctimeMs}`;
    if (known.get(file)?.stamp !== stamp)
      known.set(file, { stamp, items: readItems(readFileSync(file, 'utf8')) });
    return known.get(file)?.items;
  } catch {
    return undefined;
  }
}

/** A module is the path that its children's files would have for their folder. */
export function toModulePath(file: string): string {
  return posix.normalize(file.replace(/(^|\/)(mod|lib|main)\.rs$|\.rs$/, '') || '.');
}
