/** The worker has no compiler for Vue or Svelte. It refuses their files, which would otherwise fail as if by a bug. */
import { basename } from 'node:path';

/** `Cart.vue`, `Cart.svelte`, and `cart.svelte.ts` with its runes. */
const frameworkFile = /\.(vue|svelte|svelte\.[jt]s)$/;
const reason = "needs its framework's compiler, which only your test runner has.";

export function refuseFrameworkFile(path: string): void {
  if (frameworkFile.test(path)) throw new Error(`${basename(path)} ${reason}`);
}

export function isRefusal(message: string): boolean {
  return message.endsWith(reason);
}
