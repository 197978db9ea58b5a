// One file's names, indexed for look-up.
import type { CodeSymbol, Declaration, FileImport, FileModel } from '../contracts/code-model.js';
import { withoutSuffix } from '../contracts/code-model.js';
import { SetMap } from './set-map.js';

interface Imported {
  from: FileImport;
  name?: string;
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

/** By the list of symbols, since the index may drop a model's details and load them again. */
const known = new WeakMap<CodeSymbol[], Names>();

export function namesOf(file: FileModel): Names {
  const names = known.get(file.symbols) ?? new Names(file);
  known.set(file.symbols, names);
  return names;
}
