// Follows a name through aliases, imports and exports to its declaration.

import type { ImportResolver } from '../contracts/analysis.js';
import {
  type CodeSymbol,
  type Declaration,
  type FileImport,
  type FileModel,
  type Use,
  withoutSuffix,
} from '../contracts/code-model.js';
import { SetMap } from './set-map.js';

export interface Meaning {
  /** More than one where names repeat. The one in force comes first. */
  found: Declaration[];
  /** False when only the start of the name is known, as for a field of a known class. */
  exact: boolean;
}

export interface FileLookups {
  file(path: string): FileModel | undefined;
  resolve: ImportResolver['resolve'];
  declaring(from: FileModel, imported: FileImport, path: string[]): string[];
}

const maxNameParts = 24;
const maxSteps = 2000;

interface Imported {
  from: FileImport;
  name?: string;
}

/** By the list of symbols, since the index may drop a model's details and load them again. */
const known = new WeakMap<CodeSymbol[], Names>();

export function findUseMeaning(lookups: FileLookups, file: FileModel, use: Use): Meaning | undefined {
  const meaning = use.local ? undefined : findMeaning(lookups, file, use.means?.split('.') ?? use.path);
  return use.guess && !meaning?.exact ? undefined : meaning;
}

/** What a dotted name stands for at the top of a file. */
export function findMeaning(lookups: FileLookups, file: FileModel, path: string[]): Meaning | undefined {
  return new Search(lookups).inside(file, path);
}

/** What a file gives to its importers under a dotted name. The empty one is the module's own value. */
export function findExportMeaning(lookups: FileLookups, file: string, path: string[]): Meaning | undefined {
  return new Search(lookups).outside(file, path);
}

class Search {
  private readonly asked = new Set<string>();

  constructor(private readonly lookups: FileLookups) {}

  inside(file: FileModel, path: string[]): Meaning | undefined {
    if (!this.isNew('inside', file, path)) return undefined;
    const names = indexNames(file);
    for (let length = path.length; length > 0; length--) {
      const name = path.slice(0, length).join('.');
      const rest = path.slice(length);
      const found = names.declared.get(name);
      const follow = (means: string) => this.inside(file, [...means.split('.'), ...rest]);
      const further =
        findBest(names.aliases.get(name), follow) ??
        findBest(names.imported.get(name), (each) => this.imported(file, each.from, each.name, rest));
      if (found.length > 0 && rest.length === 0) {
        return { found: further?.exact ? [...found, ...further.found] : found, exact: true };
      }
      const bases = found.flatMap((declaration) => declaration.bases ?? []);
      const inherited = further?.exact ? further : findBest(bases, follow);
      if (inherited?.exact) return inherited;
      // A method may stand in another file of the package than its type.
      const beside = file.member && found.length > 0 ? this.unnamed(file, path) : undefined;
      if (beside?.exact) return beside;
      if (found.length > 0) return { found, exact: false };
      if (further) return further;
    }
    return this.unnamed(file, path);
  }

  private unnamed(file: FileModel, path: string[]): Meaning | undefined {
    return findBest(indexNames(file).imported.get('*'), ({ from, name }) =>
      this.imported(file, from, from.package && name !== '*' ? name : undefined, path),
    );
  }

  private imported(file: FileModel, from: FileImport, name: string | undefined, rest: string[]) {
    const path = name ? [name, ...rest] : rest;
    if (from.package)
      return findBest(this.lookups.declaring(file, from, path), (one) => this.outside(one, path));
    const module = this.lookups.resolve(file.path, from);
    // What a package binds to a name hides its submodule of that name.
    const member = this.outside(module, path);
    if (member || path.length === 0) return member;
    const submodule = this.lookups.resolve(file.path, from, path[0]);
    return submodule === module ? undefined : this.outside(submodule, path.slice(1));
  }

  outside(module: string | undefined, path: string[]): Meaning | undefined {
    const file = module === undefined ? undefined : this.lookups.file(module);
    if (!file || !this.isNew('outside', file, path)) return undefined;
    if (!file.exports) return this.inside(file, path);
    const names = indexNames(file);
    const ways: (() => Meaning | undefined)[] = [];
    for (let length = path.length; length >= 0; length--) {
      const name = path.slice(0, length).join('.');
      const rest = path.slice(length);
      for (const means of names.exported.get(name))
        ways.push(() => this.inside(file, [...means.split('.'), ...rest]));
      for (const each of names.reexported.get(name))
        ways.push(() => this.imported(file, each.from, each.name, rest));
    }
    for (const each of names.reexported.get('*'))
      ways.push(() => this.imported(file, each.from, undefined, path));
    // The default import of a CommonJS module is the module's own value.
    if (path[0] === 'default' && file.modules !== 'esm') ways.push(() => this.outside(module, path.slice(1)));
    return findBest(ways, (way) => way());
  }

  /** Files re-export each other in circles, and an alias can contain its own name. */
  private isNew(side: string, file: FileModel, path: string[]): boolean {
    const key = `${side}\0${file.path}\0${path.join('.')}`;
    if (path.length > maxNameParts || this.asked.size > maxSteps || this.asked.has(key)) return false;
    this.asked.add(key);
    return true;
  }
}

function findBest<Way>(ways: Way[], follow: (way: Way) => Meaning | undefined): Meaning | undefined {
  let partial: Meaning | undefined;
  for (const way of ways) {
    const meaning = follow(way);
    if (meaning?.exact) return meaning;
    partial ??= meaning;
  }
  return partial;
}

class Names {
  readonly declared = new SetMap<string, Declaration>();
  readonly children = new SetMap<string, CodeSymbol>();
  readonly aliases = new SetMap<string, string>();
  readonly imported = new SetMap<string, Imported>();
  readonly exported = new SetMap<string, string>();
  readonly reexported = new SetMap<string, Imported>();

  constructor(file: FileModel) {
    const declarations = [...file.symbols, ...file.definitions];
    for (const each of declarations) this.declared.add(each.name, each);
    for (const each of declarations) this.declared.add(withoutSuffix(each.name), each);
    for (const symbol of file.symbols) if (symbol.parent) this.children.add(symbol.parent, symbol);
    for (const { name, means } of file.aliases) this.aliases.add(name, means);
    for (const { name, means } of file.exports ?? []) this.exported.add(name, means);
    for (const from of file.imports) {
      const table = from.reexport ? this.reexported : this.imported;
      for (const { name, local } of from.bindings) table.add(local, { from, name });
    }
  }

  listConstructors({ name }: Declaration): CodeSymbol[] {
    return this.children.get(name).filter(({ role }) => role === 'constructor');
  }
}

export function indexNames(file: FileModel): Names {
  const names = known.get(file.symbols) ?? new Names(file);
  known.set(file.symbols, names);
  return names;
}
