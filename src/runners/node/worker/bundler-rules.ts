// What the worker imitates of a bundler, and what it refuses to.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';

/** What a bundler or a test framework adds to Node's way of finding modules, and tsx does not. */
export interface BundlerRules {
  root: string;
  /** From jsconfig.json or a referenced tsconfig too: patterns with at most one `*`, and their project paths. */
  aliases: [string, string[]][];
}

export const assetExtensions = [
  ...['.css', '.scss', '.sass', '.less', '.styl'],
  ...['.svg', '.png', '.jpg', '.jpeg', '.gif', '.webp', '.avif', '.ico', '.woff', '.woff2', '.ttf'],
];

/** `Cart.vue`, `Cart.svelte`, and `cart.svelte.ts` with its runes. */
const frameworkFile = /\.(vue|svelte|svelte\.[jt]s)$/;
const refusal = "needs its framework's compiler, which only your test runner has.";

/** The absolute paths that the specifier may stand for. */
export function expandAlias(specifier: string, { root, aliases }: BundlerRules): string[] {
  if (/^[./]/.test(specifier)) return [];
  return aliases.flatMap(([pattern, targets]) => {
    const [before = '', after] = pattern.split('*');
    const fits =
      after === undefined ? specifier === pattern : specifier.startsWith(before) && specifier.endsWith(after);
    const middle = specifier.slice(before.length, specifier.length - (after?.length ?? 0));
    if (!fits) return [];
    return targets.map((target) => target.replace('*', () => middle)).map((target) => join(root, target));
  });
}

/** Babel takes JSX in a `.js` file, and tsx does not. Nothing if the file has none. */
export function compilePlainJsx(path: string, format: 'esm' | 'cjs'): string | undefined {
  if (!path.endsWith('.js') || path.includes('/node_modules/')) return undefined;
  const source = existsSync(path) ? readFileSync(path, 'utf8') : '';
  if (!source.includes('</') && !source.includes('/>')) return undefined;
  const esbuild = createRequire(createRequire(import.meta.url).resolve('tsx'))('esbuild');
  const options = { loader: 'jsx', jsx: 'automatic', format, sourcefile: path, sourcemap: 'inline' };
  try {
    const { code } = esbuild.transformSync(source, options);
    return code.includes('/jsx-runtime"') ? code : undefined;
  } catch {
    // The usual loader says what is wrong with it.
    return undefined;
  }
}

/** The worker has no compiler for Vue or Svelte, whose files would otherwise fail as if by a bug. */
export function refuseFrameworkFile(path: string): void {
  if (frameworkFile.test(path)) throw new Error(`${basename(path)} ${refusal}`);
}

export function isRefusal(message: string): boolean {
  return message.endsWith(refusal);
}
