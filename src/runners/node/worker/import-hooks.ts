// Node's module hooks, for what a bundler would do with an import.
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { extname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import {
  assetExtensions,
  type BundlerRules,
  compilePlainJsx,
  expandAlias,
  refuseFrameworkFile,
} from './bundler-rules.js';

// Node runs these in a thread of its own, before tsx's.

const viteVariables = { MODE: 'test', DEV: true, PROD: false, SSR: true, BASE_URL: '/' };

let rules: BundlerRules;

export const initialize: InitializeHook<BundlerRules> = (given) => {
  rules = given;
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  try {
    return await next(specifier, context);
  } catch (error) {
    // To a bundler it is a path, in which `%` and `#` mean nothing.
    const asPath = /^\..*[%#]/.test(specifier) ? [specifier.replace(/[%#]/g, encodeURIComponent)] : [];
    for (const url of [...asPath, ...expandAlias(specifier, rules).map((path) => pathToFileURL(path).href)]) {
      const found = await Promise.resolve(next(url, context)).catch(() => undefined);
      if (found) return found;
    }
    throw error;
  }
};

export const load: LoadHook = async (url, context, next) => {
  if (url.startsWith('file:')) refuseFrameworkFile(fileURLToPath(url));
  const isAsset = url.startsWith('file:') && assetExtensions.includes(extname(new URL(url).pathname));
  if (isAsset) return { format: 'module', source: 'export default {};', shortCircuit: true };
  const compiled = url.startsWith('file:') && compilePlainJsx(fileURLToPath(url), 'esm');
  // Without a source, Node leaves the file to `require`.
  if (compiled && context.format === 'commonjs') return { format: 'commonjs', shortCircuit: true };
  const loaded = compiled
    ? { format: 'module', source: compiled, shortCircuit: true }
    : await next(url, context);
  if (loaded.format !== 'module' || !loaded.source || url.includes('/node_modules/')) return loaded;
  const source = typeof loaded.source === 'string' ? loaded.source : new TextDecoder().decode(loaded.source);
  if (!source.includes('import.meta.env') || source.startsWith('#!')) return loaded;
  return {
    ...loaded,
    source: `import.meta.env = { ...process.env, ...${JSON.stringify(viteVariables)} };${source}`,
  };
};
