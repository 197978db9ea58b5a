// Finds a project's root, by the manifests of the languages in the registry too.
import { resolveFolder, searchForRoot } from '../project/find-root.js';
import { otherManifests } from './registry.js';

/** The root of the project that holds this file or folder: absolute, with links resolved. */
export function findRoot(from: string): string {
  return findMarkedRoot(from) ?? resolveFolder(from);
}

/** Nothing if no folder above shows that it is a project. */
export function findMarkedRoot(from: string): string | undefined {
  return searchForRoot(from, otherManifests);
}
