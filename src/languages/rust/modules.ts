import { posix } from 'node:path';
import { byManifest } from '../common/manifests.js';

/** A module is the path that its children's files would have for their folder. */
export function moduleOf(file: string): string {
  return posix.normalize(file.replace(/(^|\/)(mod|lib|main)\.rs$|\.rs$/, '') || '.');
}

export const createResolver = byManifest(
  'Cargo.toml',
  (text) => /^\[package\][^[]*?^name ?= ?"([^"]+)"/m.exec(text)?.[1]?.replaceAll('-', '_'),
  (from, specifier, crates) => {
    const [first = '', ...rest] = specifier.split('.').map((part) => (part === 'super' ? '..' : part));
    const around = crates.filter(([, folder]) => from.startsWith(folder && `${folder}/`));
    const [crate] =
      first === 'crate'
        ? around.sort(([, a], [, b]) => b.length - a.length)
        : crates.filter(([name]) => name === first);
    return crate
      ? posix.join(crate[1], 'src', ...rest)
      : posix.join(moduleOf(from), first === 'self' ? '' : first, ...rest);
  },
);
