// Chooses a test file's extension, its kind of module, and how it imports the source.
import { extname } from 'node:path';
import type { FileModel } from '../../contracts/code-model.js';
import { isModulePackage } from '../../languages/javascript/manifest.js';
import { joinPath, relativePath } from '../../languages/paths.js';
import { commonest } from '../../project/collections.js';
import type { NodePackage } from './contract.js';

/** How an import of cart.ts is spelt: `./cart`, `./cart.js` or `./cart.ts`. */
type Style = 'none' | 'compiled' | 'source';

/** The extensions that a test of this source can have, the most natural first. */
export function rankExtensions(found: NodePackage, source: Pick<FileModel, 'path' | 'modules'>): string[] {
  const { loading, lent } = found.setup;
  const own = extname(source.path).toLowerCase();
  const inModules = isModulePackage(found.project.root, source.path);
  const plain = inModules ? ['.js', '.mjs'] : ['.mjs', '.js'];
  if (isTypeScript(own)) {
    const typed = own === '.tsx' ? ['.tsx', '.ts', '.mts'] : ['.ts', '.mts'];
    return lent ? [...typed, ...plain] : [...typed, '.js'];
  }
  if (own === '.jsx') return ['.jsx', '.js', '.tsx', '.ts'];
  const isEsm = own === '.mjs' || source.modules === 'esm';
  if (loading === 'runtime' || (loading === 'bundled' && isEsm && !lent)) return ['.js', '.mjs', '.ts'];
  if (loading === 'transformed') return own === '.mjs' ? ['.mjs', '.js', '.ts'] : ['.js', '.cjs', '.ts'];
  if (loading === 'bundled' || isEsm) return [...plain, '.ts'];
  return inModules ? ['.cjs', '.js', '.ts'] : ['.js', '.cjs', '.mjs', '.ts'];
}

export function chooseModuleKind(
  { project, setup }: NodePackage,
  source: FileModel,
  testFile: string,
): 'esm' | 'commonjs' {
  const extension = extname(testFile);
  if (setup.loading === 'bundled' || extension === '.mjs' || isTypeScript(extension)) return 'esm';
  if (extension === '.cjs') return 'commonjs';
  if (setup.loading === 'runtime') return 'esm';
  const inModules = isModulePackage(project.root, testFile);
  if (setup.loading === 'native') return inModules ? 'esm' : 'commonjs';
  const { env = {}, nodeArgs = [] } = setup.invocation ?? {};
  const native = inModules && [env.NODE_OPTIONS, ...nodeArgs].join().includes('--experimental-vm-modules');
  // If jest can load a source that uses `import`, it has a transform that serves the test too.
  // TypeScript's may leave a test in JavaScript as it is.
  return native || (source.modules === 'esm' && !isTypeScript(source.path)) ? 'esm' : 'commonjs';
}

/** `exact` is for a.ts beside a.js, where only the real name tells them apart. */
export function writeSpecifier(
  found: NodePackage,
  source: FileModel,
  testFile: string,
  exact: boolean,
): string {
  const path = relativePath(joinPath(testFile, '..'), source.path);
  const spelt = importsByUrl(found, testFile) ? path.replace(/[%#?]/g, encodeURIComponent) : path;
  const specifier = spelt.startsWith('../') ? spelt : `./${spelt}`;
  const style =
    exact || found.setup.runner.needsExactImports ? 'source' : chooseStyle(found, source, testFile);
  if (style === 'source') return specifier;
  const needsExtension = /\.[cm][jt]s$/.test(path);
  if (style === 'none' && !needsExtension) return specifier.replace(/\.\w+$/, '');
  if (found.setup.loading === 'transformed' && needsExtension) return specifier;
  return specifier.replace(/ts(x?)$/, 'js');
}

/** Node's own ES modules and Deno's read a specifier as a URL. Bundlers and `require` read it as a path. */
function importsByUrl({ project, setup }: NodePackage, testFile: string): boolean {
  if (setup.runner.needsExactImports) return true;
  if (setup.loading !== 'native' || /\.c[jt]s$/.test(testFile)) return false;
  return /\.m[jt]s$/.test(testFile) || isModulePackage(project.root, testFile);
}

function chooseStyle(found: NodePackage, source: FileModel, testFile: string): Style {
  const { setup, tests, typescript } = found;
  const habit = findUsualStyle(tests.filter(({ ghost }) => !ghost).flatMap(({ specifiers }) => specifiers));
  if (!isTypeScript(source.path)) {
    const resolvesBareNames = setup.loading !== 'native' && !setup.lent && !testFile.endsWith('.mjs');
    return habit === 'none' && resolvesBareNames ? 'none' : 'source';
  }
  if (!isTypeScript(testFile)) return 'source';
  const seen = habit ?? findUsualStyle(source.imports.map(({ specifier }) => specifier));
  if (setup.loading === 'transformed') return seen ?? 'none';
  // Node's own type stripping resolves nothing but the real name.
  const strips = setup.loading === 'native' && !setup.hasLoader;
  if (strips) return seen === 'compiled' || (seen === 'none' && habit) ? seen : 'source';
  if (typescript?.needsExtensions) return seen === 'source' ? seen : 'compiled';
  return seen ?? 'none';
}

function findUsualStyle(specifiers: string[]): Style | undefined {
  const relative = specifiers.filter(
    (specifier) => /^\.\.?\//.test(specifier) && !/\.(?:json|s?css|vue|svelte|svg)$/.test(specifier),
  );
  return commonest(relative.map(classifySpecifier));
}

function classifySpecifier(specifier: string): Style {
  if (isTypeScript(specifier)) return 'source';
  return /\.[cm]?jsx?$/.test(specifier) ? 'compiled' : 'none';
}

function isTypeScript(path: string): boolean {
  return /\.[cm]?tsx?$/i.test(path);
}
