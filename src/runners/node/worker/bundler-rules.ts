// The aliases and assets that the worker imitates.
import { join } from 'node:path';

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
