import { posix } from 'node:path';
import { byManifest } from '../common/manifests.js';

export const moduleNameIn = (manifest: string): string | undefined =>
  /^module[ \t]+"?([^\s"]+)/m.exec(manifest)?.[1];

/** A package is its folder. Every module in the project counts, as in a workspace. */
export const createResolver = byManifest('go.mod', moduleNameIn, (from, specifier, modules) => {
  if (specifier === '.') return posix.dirname(from);
  const [name, folder = ''] = modules.find(([one]) => `${specifier}/`.startsWith(`${one}/`)) ?? [];
  return name && posix.join('.', folder, specifier.slice(name.length));
});
