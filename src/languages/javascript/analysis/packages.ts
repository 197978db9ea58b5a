import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { isComponent, isTest } from '../../../project/file-kinds.js';
import { foldersAbove, foldersOf, parentOf } from '../../../project/folders.js';
import { readSettings } from '../../../project/read-settings.js';

type Manifest = Record<string, unknown>;

const extensions = ['.ts', '.tsx', '.mts', '.cts', '.js', '.jsx', '.mjs', '.cjs'];
const outputFolder = /^(dist|build|lib|out|esm?|cjs|types)(\/(esm?|cjs|mjs|commonjs|types|src))?\//;
/** Not `*`, `workspace:` or a path, by which packages of one repository name each other. */
const publishedVersion = /^([\d^~<>=]|latest$|npm:|catalog:)/;

/** Finds the source behind the project's own packages, which need not be built or installed. */
export class Packages {
  private readonly manifests = new Map<string, Manifest | undefined>();
  private workspaces?: Map<unknown, string>;

  constructor(
    private readonly root: string,
    private readonly files: ReadonlySet<string>,
  ) {}

  sourceOf(from: string, specifier: string): string | undefined {
    if (specifier.startsWith('.')) {
      const path = posix.join(parentOf(from), specifier, '.').replace(/^\.$/, '');
      if (path.startsWith('..')) return undefined;
      // oxc-resolver finds no file at all below a half-typed package.json or tsconfig.
      return this.manifestIn(path) ? this.entryOf(path, '.') : this.fileAt(withoutExtension(path));
    }
    const above = foldersAbove(from).filter((folder) => this.manifestIn(folder));
    if (specifier.startsWith('#')) {
      const [own] = above;
      return own === undefined
        ? undefined
        : this.firstSource(own, targetsIn(this.manifestIn(own)?.imports, specifier));
    }
    const name = packageName(specifier);
    const folder = above.find((each) => this.manifestIn(each)?.name === name) ?? this.workspace(name, above);
    return folder === undefined ? undefined : this.entryOf(folder, `.${specifier.slice(name.length)}`);
  }

  /** Whether a manifest above the file takes this package from a registry, installed or not. */
  isDependency(from: string, specifier: string): boolean {
    const name = packageName(specifier);
    return foldersAbove(from).some((folder) => publishedVersion.test(this.versionIn(folder, name)));
  }

  private versionIn(folder: string, name: string): string {
    const { dependencies, devDependencies } = this.manifestIn(folder) ?? {};
    return String(
      Reflect.get(Object(dependencies), name) ?? Reflect.get(Object(devDependencies), name) ?? '',
    );
  }

  private workspace(name: string, above: string[]): string | undefined {
    for (const folder of above) {
      const version = this.versionIn(folder, name);
      if (/^(file|link):/.test(version)) return posix.join(folder, version.slice(5));
    }
    this.workspaces ??= this.findWorkspaces();
    return this.workspaces.get(name);
  }

  private findWorkspaces(): Map<unknown, string> {
    const folders = foldersOf(this.files).filter((folder) => this.manifestIn(folder));
    const declares = (folder: string) =>
      this.manifestIn(folder)?.workspaces ||
      ['pnpm-workspace.yaml', 'lerna.json'].some((file) => existsSync(join(this.root, folder, file)));
    const tops = new Set(['', ...folders].filter(declares));
    const members = folders.filter((folder) => foldersAbove(folder).some((each) => tops.has(each)));
    // Of two with one name, the shallower wins, and any wins over a fixture.
    const ranked = [...members.filter((folder) => !isTest(folder)), ...members.filter(isTest)];
    return new Map(ranked.toReversed().map((folder) => [this.manifestIn(folder)?.name, folder]));
  }

  private entryOf(folder: string, subpath: string): string | undefined {
    const { exports, source, main, module, types } = this.manifestIn(folder) ?? {};
    const hasSubpaths = Object.keys(Object(exports)).some((key) => key.startsWith('.'));
    const exported = targetsIn(hasSubpaths ? exports : { '.': exports }, subpath);
    const others = subpath === '.' ? [...stringsIn([source, main, module, types]), 'index'] : [subpath];
    return this.firstSource(folder, [...exported, ...others]);
  }

  private firstSource(folder: string, targets: string[]): string | undefined {
    for (const target of targets) {
      const built = withoutExtension(posix.normalize(target));
      const inner = built.replace(outputFolder, '');
      for (const stem of [built, `src/${inner}`, `source/${inner}`, `lib/${inner}`, inner]) {
        const file = this.fileAt(posix.join(folder, stem));
        if (file) return file;
      }
    }
    return undefined;
  }

  private fileAt(stem: string): string | undefined {
    const candidates = [stem, posix.join(stem, 'index')].flatMap((each) =>
      extensions.map((end) => each + end),
    );
    if (isComponent(stem)) candidates.unshift(stem);
    return candidates.find((candidate) => this.files.has(candidate));
  }

  private manifestIn(folder: string): Manifest | undefined {
    if (!this.manifests.has(folder))
      this.manifests.set(folder, readManifest(join(this.root, folder, 'package.json')));
    return this.manifests.get(folder);
  }
}

function withoutExtension(path: string): string {
  return path.replace(/(\.d)?\.[cm]?[jt]sx?$/, '');
}

function readManifest(path: string): Manifest | undefined {
  const text = readSettings(path);
  try {
    return text === undefined ? undefined : Object(JSON.parse(text));
  } catch {
    return {};
  }
}

/** The targets of an `exports` or `imports` map under any condition. The longest matching pattern comes first. */
function targetsIn(map: unknown, subpath: string): string[] {
  const entries = Object.entries(Object(map)).sort(([a], [b]) => b.length - a.length);
  const exact = entries.find(([key]) => key === subpath);
  if (exact) return stringsIn(exact[1]);
  return entries.flatMap(([key, value]) => {
    const [head = '', tail] = key.split('*');
    if (tail === undefined || !subpath.startsWith(head) || !subpath.endsWith(tail)) return [];
    const middle = subpath.slice(head.length, subpath.length - tail.length);
    return stringsIn(value).map((target) => target.replaceAll('*', () => middle));
  });
}

function stringsIn(value: unknown): string[] {
  return typeof value === 'string' ? [value] : Object.values(Object(value)).flatMap(stringsIn);
}

/** `@scope/name` of `@scope/name/part`, and `name` of `name/part`. */
function packageName(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}
