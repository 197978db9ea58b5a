// Finds the file behind a JavaScript import: by an import map, as Node and TypeScript do, by an alias, or in a workspace.

import { isBuiltin } from 'node:module';
import { join, relative, sep } from 'node:path';
import querystring from 'node:querystring';
import { type NapiResolveOptions, ResolverFactory } from 'oxc-resolver';
import type { ImportResolver } from '../../../contracts/analysis.js';
import { SetMap } from '../../../graph/set-map.js';
import { componentExtensions } from '../../../project/file-kinds.js';
import { ancestorFolders, listHoldingFolders, parentFolder } from '../../../project/folders.js';
import { memoize, once } from '../../common/memoize.js';
import { asStrings, asTable } from '../../parsed-data.js';
import { isInside, joinPath } from '../../paths.js';
import { globalComponents, toPascalCase } from '../components/markup.js';
import { readDenoConfig, readJsonc } from '../deno-config.js';
import { createAliasFinder } from './bundler-aliases.js';
import { OwnPackages } from './packages.js';

const typed = ['.ts', '.tsx', '.mts', '.cts'];
const plain = ['.js', '.jsx', '.mjs', '.cjs'];

export function createResolver(root: string, files: ReadonlySet<string>): ImportResolver {
  const forTypeScript = new ResolverFactory(makeOptions('typed'));
  const forJavaScript = forTypeScript.cloneWithOptions(makeOptions('plain'));
  let packages = new OwnPackages(root, files);
  let importMaps = new ImportMaps(root, files);
  let findAliased = createAliasFinder(root);
  let findComponent = createComponentFinder(files);
  // The graph asks for each name of an import in turn.
  let last: { key: string; file: string | undefined } | undefined;

  function resolve(from: string, specifier: string): string | undefined {
    if (specifier.startsWith('node:')) return undefined;
    const mapped = importMaps.findSource(from, specifier);
    if (mapped) return mapped;
    const local = findFile(from, specifier);
    if (local || isBuiltin(specifier)) return local;
    // Node's ES modules spell `100%.js` as `100%25.js`.
    const unescaped =
      specifier.startsWith('.') && specifier.includes('%') && findFile(from, querystring.unescape(specifier));
    if (unescaped) return unescaped;
    for (const path of findAliased(from, specifier)) {
      const aliased = findFile(from, join(root, path));
      if (aliased) return aliased;
    }
    const source = packages.findSource(from, specifier);
    if (source || !specifier.startsWith(globalComponents)) return source;
    return findComponent(from, specifier.slice(globalComponents.length));
  }

  function findFile(from: string, specifier: string): string | undefined {
    const resolver = /\.[cm]?tsx?$/i.test(from) ? forTypeScript : forJavaScript;
    const { path } = resolver.resolveFileSync(join(root, from), specifier);
    const local = path && relative(root, path).replaceAll(sep, '/');
    return local && files.has(local) ? local : undefined;
  }

  return {
    resolve(from, { specifier }) {
      const key = `${from}\0${specifier}`;
      if (last?.key !== key) last = { key, file: resolve(from, specifier.split('?')[0] ?? '') };
      return last.file;
    },
    isDependency: (from, specifier) => packages.isDependency(from, specifier),
    implied: () => [],
    reset() {
      forTypeScript.clearCache();
      forJavaScript.clearCache();
      packages = new OwnPackages(root, files);
      importMaps = new ImportMaps(root, files);
      findAliased = createAliasFinder(root);
      findComponent = createComponentFinder(files);
      last = undefined;
    },
  };
}

/** Where a source file and its compiled copy lie side by side, each kind of importer gets its own kind. */
function makeOptions(first: 'typed' | 'plain'): NapiResolveOptions {
  const ordered = (ofTypes: string[], others: string[]) =>
    first === 'typed' ? [...ofTypes, ...others, '.d.ts'] : [...others, ...ofTypes];
  return {
    tsconfig: 'auto',
    extensions: [...ordered(typed, plain), ...componentExtensions],
    extensionAlias: {
      '.js': ordered(['.ts', '.tsx'], ['.js', '.jsx']),
      '.jsx': ordered(['.tsx'], ['.jsx']),
      '.mjs': ordered(['.mts'], ['.mjs']),
      '.cjs': ordered(['.cts'], ['.cjs']),
    },
    conditionNames: ['source', 'development', 'node', 'import', 'require'],
    mainFields: ['main', 'module'],
    nodePath: false,
  };
}

/** Finds the Vue component behind a tag that no import explains, by the name of its file. Of several, the nearest. */
function createComponentFinder(
  files: ReadonlySet<string>,
): (from: string, name: string) => string | undefined {
  const byName = once(() => indexByName(files));
  return (from, name) => {
    const candidates = byName().get(name).sort();
    for (const folder of ancestorFolders(from)) {
      const found = candidates.find((path) => folder === '' || path.startsWith(`${folder}/`));
      if (found) return found;
    }
    return undefined;
  };
}

function indexByName(files: ReadonlySet<string>): SetMap<string, string> {
  const byName = new SetMap<string, string>();
  for (const path of files) {
    if (!path.endsWith('.vue')) continue;
    const parts = path.replace(/(\/index)?\.vue$/, '').split('/');
    byName.add(toPascalCase(parts.at(-1) ?? ''), path);
    // For Nuxt, components/base/Button.vue is BaseButton.
    const folder = parts.lastIndexOf('components');
    if (folder !== -1) byName.add(toPascalCase(parts.slice(folder + 1).join('/')), path);
  }
  return byName;
}

/** `jsr:@shop/tax@^1/rates`: captures the name and the subpath. */
const memberSpecifier = /^(?:jsr:)?(@[^/]+\/[^/@]+)(?:@[^/]+)?(\/.+)?$/;

/** Where Deno's configuration leads a bare specifier: its import map, or a member of its workspace. */
class ImportMaps {
  private readonly readConfig = memoize((folder: string) => readDenoConfig(this.root, folder));
  private readonly readMap = memoize((path: string) => readJsonc(join(this.root, path)) ?? {});
  private members?: Map<unknown, string>;

  constructor(
    private readonly root: string,
    private readonly files: ReadonlySet<string>,
  ) {}

  findSource(from: string, specifier: string): string | undefined {
    if (specifier.startsWith('.')) return undefined;
    const folders = ancestorFolders(from).filter((folder) => this.readConfig(folder));
    if (folders.length === 0) return undefined;
    const mapped = folders.map((folder) => this.applyMap(folder, from, specifier)).find(Boolean);
    const path = mapped && !/^(?:jsr|npm):/.test(mapped) ? mapped : this.findExported(mapped ?? specifier);
    return path && this.files.has(path) ? path : undefined;
  }

  /** A project path, or the address of a dependency. */
  private applyMap(folder: string, from: string, specifier: string): string | undefined {
    const config = this.readConfig(folder) ?? {};
    const [file] = config.imports || config.scopes ? [] : asStrings(config.importMap);
    const { imports, scopes } = file ? this.readMap(joinPath(folder, file)) : config;
    const base = file ? parentFolder(joinPath(folder, file)) : folder;
    const scoped = longestFirst(scopes)
      .filter(([scope]) => isInside(`/${joinPath(base, scope)}`, `/${from}`))
      .map(([, table]) => table);
    const target = [...scoped, imports].map((table) => findTarget(table, specifier)).find(Boolean);
    return target?.startsWith('.') ? joinPath(base, target) : target;
  }

  private findExported(specifier: string): string | undefined {
    const [, name, subpath = ''] = memberSpecifier.exec(specifier) ?? [];
    this.members ??= new Map(
      ['', ...listHoldingFolders(this.files)].map((folder) => [this.readConfig(folder)?.name, folder]),
    );
    const folder = name && this.members.get(name);
    if (folder === undefined) return undefined;
    const exports = this.readConfig(folder)?.exports;
    const [target] = asStrings(
      asTable(typeof exports === 'string' ? { '.': exports } : exports)[`.${subpath}`],
    );
    return target && joinPath(folder, target);
  }
}

function findTarget(table: unknown, specifier: string): string | undefined {
  const [key = '', value] =
    longestFirst(table).find(
      ([name]) => name === specifier || (name.endsWith('/') && specifier.startsWith(name)),
    ) ?? [];
  return typeof value === 'string' ? value + specifier.slice(key.length) : undefined;
}

function longestFirst(table: unknown): [string, unknown][] {
  return Object.entries(asTable(table)).sort(([a], [b]) => b.length - a.length);
}
