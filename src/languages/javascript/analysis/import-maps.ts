// Where Deno's configuration leads a bare specifier: its import map, or a member of its workspace.
import { join } from 'node:path';
import { ancestorFolders, listHoldingFolders, parentFolder } from '../../../project/folders.js';
import { memoize } from '../../common/memoize.js';
import { asStrings, asTable } from '../../parsed-data.js';
import { isInside, joinPath } from '../../paths.js';
import { readDenoConfig, readJsonc } from '../deno-config.js';

/** `jsr:@shop/tax@^1/rates`: captures the name and the subpath. */
const memberSpecifier = /^(?:jsr:)?(@[^/]+\/[^/@]+)(?:@[^/]+)?(\/.+)?$/;

export class ImportMaps {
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
