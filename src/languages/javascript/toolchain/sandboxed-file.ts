import { shipped } from '../../../project/shipped.js';

/** One of the programs and reporters that run inside a box. */
export function sandboxed(name: string): string {
  return shipped(`languages/javascript/toolchain/sandboxed/${name}`);
}
