import type { Failure } from '../../../contracts/results.js';
import type { Fault } from '../../../contracts/values.js';

/** What a browser, a bundler or a test's set-up may supply. Names with a capital or a sign count so too. */
const hostNames = new Set(
  `window self document navigator location history localStorage sessionStorage indexedDB caches screen alert confirm
   prompt matchMedia getComputedStyle getSelection requestAnimationFrame cancelAnimationFrame requestIdleCallback
   customElements addEventListener removeEventListener dispatchEvent postMessage devicePixelRatio innerWidth innerHeight
   scrollTo parent top chrome browser require module exports define global`.split(/\s+/),
);

export function faultsOf({ type, message }: Failure): Fault[] {
  if (/^(Assignment to constant variable|Cannot access '[^']{1,80}' before initialization)/.test(message))
    return ['slip'];
  const name = type === 'ReferenceError' ? /^([a-z]\w*) is not defined/.exec(message)?.[1] : undefined;
  if (name) return hostNames.has(name) ? [] : ['likely-slip'];
  if (/^[Rr]educe of empty array/.test(message)) return ['no-items'];
  return type === 'TypeError' && /\b(undefined|null)\b/.test(message) ? ['unhandled', 'no-items'] : [];
}
