// Finds the source behind the project's own packages, which need not be built or installed.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { isComponent, isTest } from '../../../project/file-kinds.js';
import { ancestorFolders, listHoldingFolders, parentFolder } from '../../../project/folders.js';
import { readSettings } from '../../../project/settings-file.js';
import { memoize } from '../../common/memoize.js';
import { parseJson, pickValue } from '../../parsed-data.js';
import { extensions } from '../extensions.js';

/** `dist/`, `lib/esm/` */
const outputFolder = /^(dist|build|lib|out|esm?|cjs|types)(\/(esm?|cjs|mjs|commonjs|types|src))?\//;
/** Not `*`, `workspace:` or a path, by which packages of one repository name each other. */
const publishedVersion = /^([\d^~<>=]|latest$|npm:|catalog:)/;

export class OwnPackages {
  private readonly readManifest = memoize((folder: string) =>
    readPackageJson(join(this.root, folder, 'package.json')),
  );
  private workspaces?: Map<unknown, string>;

  constructor(
    private readonly root: string,
    private readonly files: ReadonlySet<string>,
  ) {}

  findSource(from: string, specifier: string): string | undefined {
    if (specifier.startsWith('.')) {
      const path = posix.join(parentFolder(from), specifier, '.').replace(/^\.$/, '');
      if (path.startsWith('..')) return undefined;
      // oxc-resolver finds no file at all below a half-typed package.json or tsconfig.
      return this.readManifest(path) ? this.findEntry(path, '.') : this.findFile(withoutExtension(path));
    }
    const above = ancestorFolders(from).filter((folder) => this.readManifest(folder));
    if (specifier.startsWith('#')) {
      const [own] = above;
      if (own === undefined) return undefined;
      return this.firstSource(own, findTargets(this.readManifest(own)?.imports, specifier));
    }
    const name = packageName(specifier);
    const folder =
      above.find((each) => this.readManifest(each)?.name === name) ?? this.workspace(name, above);
    return folder === undefined ? undefined : this.findEntry(folder, `.${specifier.slice(name.length)}`);
  }

  /** Whether a manifest above the file takes this package from a registry, installed or not. */
  isDependency(from: string, specifier: string): boolean {
    const name = packageName(specifier);
    return ancestorFolders(from).some((folder) => publishedVersion.test(this.readVersion(folder, name)));
  }

  private readVersion(folder: string, name: string): string {
    const { dependencies, devDependencies } = this.readManifest(folder) ?? {};
    return String(pickValue(dependencies, name) ?? pickValue(devDependencies, name) ?? '');
  }

  private workspace(name: string, above: string[]): string | undefined {
    for (const folder of above) {
      const version = this.readVersion(folder, name);
      if (/^(file|link):/.test(version)) return posix.join(folder, version.slice(5));
    }
    this.workspaces ??= this.findWorkspaces();
    return this.workspaces.get(name);
  }

  private findWorkspaces(): Map<unknown, string> {
    const folders = listHoldingFolders(this.files).filter((folder) => this.readManifest(folder));
    const declares = (folder: string) =>
      this.readManifest(folder)?.workspaces ||
      ['pnpm-workspace.yaml', 'lerna.json'].some((file) => existsSync(join(this.root, folder, file)));
    const tops = new Set(['', ...folders].filter(declares));
    const members = folders.filter((folder) => ancestorFolders(folder).some((each) => tops.has(each)));
    // Of two with one name, the shallower wins, and any wins over a fixture.
    const ranked = [...members.filter((folder) => !isTest(folder)), ...members.filter(isTest)];
    return new Map(ranked.toReversed().map((folder) => [this.readManifest(folder)?.name, folder]));
  }

  private findEntry(folder: string, subpath: string): string | undefined {
    const { exports, source, main, module, types } = this.readManifest(folder) ?? {};
    const hasSubpaths = Object.keys(Object(exports)).some((key) => key.startsWith('.'));
    const exported = findTargets(hasSubpaths ? exports : { '.': exports }, subpath);
    const others = subpath === '.' ? [...collectStrings([source, main, module, types]), 'index'] : [subpath];
    return this.firstSource(folder, [...exported, ...others]);
  }

  private firstSource(folder: string, targets: string[]): string | undefined {
    for (const target of targets) {
      const built = withoutExtension(posix.normalize(target));
      const inner = built.replace(outputFolder, '');
      for (const stem of [built, `src/${inner}`, `source/${inner}`, `lib/${inner}`, inner]) {
        const file = this.findFile(posix.join(folder, stem));
        if (file) return file;
      }
    }
    return undefined;
  }

  private findFile(stem: string): string | undefined {
    const candidates = [stem, posix.join(stem, 'index')].flatMap((each) =>
      extensions.map((end) => each + end),
    );
    if (isComponent(stem)) candidates.unshift(stem);
    return candidates.find((candidate) => this.files.has(candidate));
  }
}

function withoutExtension(path: string): string {
  return path.replace(/(\.d)?\.[cm]?[jt]sx?$/, '');
}

function readPackageJson(path: string): Record<string, unknown> | undefined {
  const text = readSettings(path);
  return text === undefined ? undefined : parseJson(text);
}

/** The targets of an `exports` or `imports` map under any condition. The longest matching pattern comes first. */
function findTargets(map: unknown, subpath: string): string[] {
  const entries = Object.entries(Object(map)).sort(([a], [b]) => b.length - a.length);
  const exact = entries.find(([key]) => key === subpath);
  if (exact) return collectStrings(exact[1]);
  return entries.flatMap(([key, value]) => {
    const [head = '', tail] = key.split('*');
    if (tail === undefined || !subpath.startsWith(head) || !subpath.endsWith(tail)) return [];
    const middle = subpath.slice(head.length, subpath.length - tail.length);
    return collectStrings(value).map((target) => target.replaceAll('*', () => middle));
  });
}

function collectStrings(value: unknown): string[] {
  return typeof value === 'string' ? [value] : Object.values(Object(value)).flatMap(collectStrings);
}

/** `@scope/name` of `@scope/name/part`, and `name` of `name/part`. */
function packageName(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}
