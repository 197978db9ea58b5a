// Notices what a call does outside itself.
import type { AsyncLocalStorage } from 'node:async_hooks';
import { createRequire } from 'node:module';
import { settings } from './settings.js';

/** See `probes/effects/owner.cjs`. */
interface Owner {
  effect?: string;
  look?: string;
  noteHeld(): void;
}

const require = createRequire(import.meta.url);
const watcher: {
  owners: AsyncLocalStorage<Owner>;
  watch(places: { root: string }): void;
} = require('../probes/effects/watch.cjs');
const { Owner }: { Owner: new () => Owner } = require('../probes/effects/owner.cjs');

export function watchEffects(): void {
  watcher.watch({ root: settings.root });
}

/** What `work` gives, and the first effect and the first look that it has had by then. */
export async function withEffect<T>(work: () => Promise<T>): Promise<[T, Pick<Owner, 'effect' | 'look'>]> {
  const owner = new Owner();
  const result = await watcher.owners.run(owner, work);
  return [result, { effect: owner.effect, look: owner.look }];
}

/** What the present call still holds open is an effect. */
export function noteLeftovers(): void {
  watcher.owners.getStore()?.noteHeld();
}
