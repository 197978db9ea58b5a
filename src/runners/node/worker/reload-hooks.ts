// Node's module hooks, by which each job of a warm worker loads modules anew.
import type { InitializeHook, ResolveHook } from 'node:module';

// Node never loads an address twice, so each job gives new ones to all that the project loads.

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
  const { parentURL: parent = '' } = context;
  const isProjects =
    parent.startsWith(root) &&
    !parent.startsWith(ghost) &&
    !parent.includes('/node_modules/', root.length - 1);
  if (!found.url.startsWith('file:') || !(isProjects || /[?&]ghost=\d/.test(parent))) return found;
  const url = new URL(found.url);
  url.searchParams.set('ghost', String(Atomics.load(job, 0)));
  return { ...found, url: url.href };
};
