// Sets Node up to load the project's code as its tests would.
import Module, { register } from 'node:module';
import {
  assetExtensions,
  type BundlerRules,
  compilePlainJsx,
  expandAlias,
  refuseFrameworkFile,
} from './bundler-rules.js';
import { importedUrls, requireFromTest } from './loaded.js';
import { isStrict, settings } from './settings.js';

export async function registerLoaders(): Promise<void> {
  register('./esbuild-hooks.js', import.meta.url, { data: import.meta.resolve('tsx') });
  const [forImport, forRequire] = await Promise.all([import('tsx/esm/api'), import('tsx/cjs/api')]);
  forImport.register({ onImport: (url) => importedUrls.add(url) });
  forRequire.register();
  if (isStrict) return;
  const rules: BundlerRules = { root: settings.root, aliases: settings.aliases };
  register('./import-hooks.js', import.meta.url, { data: rules });
  for (const extension of assetExtensions) requireFromTest.extensions[extension] = () => {};
  requireAliases(rules);
  requirePlainJsx();
  refuseFrameworkFiles();
  if (settings.leavesJsx) provideReact();
}

function requireAliases(rules: BundlerRules): void {
  const resolveFilename = Reflect.get(Module, '_resolveFilename');
  Reflect.set(Module, '_resolveFilename', (specifier: string, ...rest: unknown[]) => {
    let firstError: unknown;
    for (const candidate of [specifier, ...expandAlias(specifier, rules)]) {
      try {
        return resolveFilename.call(Module, candidate, ...rest);
      } catch (error) {
        firstError ??= error;
      }
    }
    throw firstError;
  });
}

function requirePlainJsx(): void {
  const load = requireFromTest.extensions['.js'];
  requireFromTest.extensions['.js'] = (module, path) => {
    const compiled = compilePlainJsx(path, 'cjs');
    return compiled ? Reflect.get(module, '_compile').call(module, compiled, path) : load(module, path);
  };
}

/** Node reads a file with an unknown extension as it does a `.js` one. */
function refuseFrameworkFiles(): void {
  for (const extension of ['.js', '.ts']) {
    const load = requireFromTest.extensions[extension];
    requireFromTest.extensions[extension] = (module, path) => {
      refuseFrameworkFile(path);
      return load?.(module, path);
    };
  }
}

/** Where no tsconfig says how to compile JSX, tsx calls `React.createElement`, which the file need not import. */
function provideReact(): void {
  try {
    const path = requireFromTest.resolve('react');
    const set = (value: unknown) => Object.defineProperty(globalThis, 'React', { value, writable: true });
    Object.defineProperty(globalThis, 'React', { get: () => requireFromTest(path), set, configurable: true });
  } catch {
    // The project has no React.
  }
}
