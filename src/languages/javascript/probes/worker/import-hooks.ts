import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { extname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { assetExtensions, type BundlerRules, expandAlias } from './bundler-rules.js';

// Node runs these in a thread of its own, before tsx's.

let rules: BundlerRules;

export const initialize: InitializeHook<BundlerRules> = (given) => {
  rules = given;
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  try {
    return await next(specifier, context);
  } catch (error) {
    for (const path of expandAlias(specifier, rules)) {
      const found = await Promise.resolve(next(pathToFileURL(path).href, context)).catch(() => undefined);
      if (found) return found;
    }
    throw error;
  }
};

export const load: LoadHook = (url, context, next) => {
  const isAsset = url.startsWith('file:') && assetExtensions.includes(extname(new URL(url).pathname));
  return isAsset
    ? { format: 'module', source: 'export default {};', shortCircuit: true }
    : next(url, context);
};
