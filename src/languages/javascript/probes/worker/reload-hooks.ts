import type { InitializeHook, ResolveHook } from 'node:module';

// Node never loads an address twice, so each job gives the project's files new ones.

export interface Reloading {
  /** Holds the number of the present job. */
  job: Int32Array;
  root: string;
  /** Ghost's own code may be installed inside the project. */
  ghost: string;
}

let reloading: Reloading;

export const initialize: InitializeHook<Reloading> = (given) => {
  reloading = given;
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  const { job, root, ghost } = reloading;
  const found = await next(specifier, context);
  const isOwn = found.url.startsWith(root) && !found.url.startsWith(ghost);
  if (!isOwn || found.url.includes('/node_modules/', root.length - 1)) return found;
  const url = new URL(found.url);
  url.searchParams.set('ghost', String(Atomics.load(job, 0)));
  return { ...found, url: url.href };
};
