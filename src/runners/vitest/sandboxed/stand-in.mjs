// The configuration with which Ghost's own vitest stands in for a project that has none.
import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { relative } from 'node:path';
import { pathToFileURL } from 'node:url';

export async function create(api, options, overrides, { files, installed, aliases, leavesJsx, usesVite }) {
  const vite = await import(pathToFileURL(createRequire(`${realpathSync(installed)}/`).resolve('vite')));
  const include = files.map((file) => relative('.', file).replace(/[()[\]{}*?!+@|]/g, '\\$&'));
  const start = (config) =>
    api.createVitest(
      'test',
      { ...options, include, exclude: [], ...config },
      {
        ...overrides,
        plugins: [...overrides.plugins, resolveAliases(aliases), jsxInJavaScript(vite)],
        css: { postcss: {} },
        oxc: leavesJsx ? { jsx: { runtime: 'automatic' } } : {},
      },
    );
  // The project's plugins were chosen for its own Vite, and may not load in this one.
  return usesVite ? start({}).catch(() => start({ config: false })) : start({ config: false });
}

function resolveAliases(aliases) {
  return {
    name: 'ghost:tsconfig-paths',
    async resolveId(specifier, importer) {
      if (/^[./\0]/.test(specifier) || importer?.includes('/node_modules/')) return undefined;
      for (const path of aliases.flatMap((alias) => expand(alias, specifier))) {
        const resolved = await this.resolve(path, importer, { skipSelf: true });
        if (resolved) return resolved;
      }
      return undefined;
    },
  };
}

function expand([pattern, targets], specifier) {
  const [before, after] = pattern.split('*');
  if (after === undefined) return specifier === pattern ? targets : [];
  if (!specifier.startsWith(before) || !specifier.endsWith(after)) return [];
  const middle = specifier.slice(before.length, specifier.length - after.length);
  return targets.map((target) => target.replace('*', () => middle));
}

/** Babel and Metro projects write JSX in .js files, which Vite leaves alone. */
function jsxInJavaScript(vite) {
  return {
    name: 'ghost:jsx',
    enforce: 'pre',
    transform(code, id) {
      if (!id.endsWith('.js') || id.includes('/node_modules/') || !/<\/[\w>]|\/>/.test(code))
        return undefined;
      return vite.transformWithOxc(code, id, { lang: 'jsx', jsx: { runtime: 'automatic' } });
    },
  };
}
