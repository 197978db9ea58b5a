// Notices what a call does outside itself.
import type { AsyncLocalStorage } from 'node:async_hooks';
import { createRequire } from 'node:module';
import { settings } from './settings.js';

const watcher: {
  owners: AsyncLocalStorage<{ report(effect: string): void }>;
  watch(places: { root: string }): void;
} = createRequire(import.meta.url)('../probes/effects/watch.cjs');

export function watchEffects(): void {
  watcher.watch({ root: settings.root });
}

/** What `work` gives, and the first effect that it has had by then. */
export async function withEffect<T>(work: () => Promise<T>): Promise<[T, string | undefined]> {
  let effect: string | undefined;
  const report = (found: string) => {
    effect = found;
  };
  return [await watcher.owners.run({ report }, work), effect];
}
