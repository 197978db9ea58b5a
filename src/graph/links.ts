// Which file loads which.

import { posix } from 'node:path';
import type { ImportResolver } from '../contracts/analysis.js';
import type { FileImport, FileModel } from '../contracts/code-model.js';
import { isGlue } from '../project/file-kinds.js';
import { SetMap } from './set-map.js';

interface Linked {
  imports: string[];
  /** The imports and the implied files. */
  loads: string[];
  /** A file with one of these names could change what an import leads to. */
  words: string[];
  unresolved: string[];
  /** The last parts of those that may be aliases, such as `tax` of `@lib/tax`. */
  aliased: string[];
}

/** Changes are only noted; the next question settles those that they touch. */
export class Links {
  readonly packages = new PackageMembers((from, name) =>
    this.resolver.namePackage ? this.resolver.namePackage(from, name) : name,
  );
  private arePackagesStale = false;
  private readonly linked = new Map<string, Linked>();
  private readonly loaders = new SetMap<string, string>();
  private readonly byWord = new SetMap<string, string>();
  private readonly byUnresolved = new SetMap<string, string>();
  private readonly byAliased = new SetMap<string, string>();
  private readonly stale = new Set<string>();
  private readonly cameOrWent = new Set<string>();

  constructor(
    private readonly models: ReadonlyMap<string, FileModel>,
    private readonly resolver: ImportResolver,
  ) {}

  modelChanged(path: string): void {
    this.stale.add(path);
    if (this.packages.update(path, this.models.get(path))) this.arePackagesStale = true;
  }

  fileCameOrWent(path: string): void {
    this.cameOrWent.add(path);
  }

  reset(): void {
    this.resolver.reset();
    this.cameOrWent.clear();
    for (const path of this.models.keys()) this.stale.add(path);
  }

  get(path: string): Pick<Linked, 'imports' | 'loads'> {
    this.settle();
    return this.linked.get(path) ?? { imports: [], loads: [] };
  }

  listLoaders(path: string): string[] {
    this.settle();
    return this.loaders.get(path);
  }

  /** The files with an import that leads nowhere, and ends in this file's name. The runner may know where it leads. */
  listPossibleLoaders(path: string): string[] {
    this.settle();
    return this.byAliased.get(readStem(isGlue(path) ? posix.dirname(path) : path));
  }

  settle(): void {
    if (this.cameOrWent.size > 0) this.findStale();
    if (this.arePackagesStale) for (const path of this.packages.members.keys()) this.stale.add(path);
    this.arePackagesStale = false;
    for (const path of this.stale) this.link(path);
    this.stale.clear();
  }

  private findStale(): void {
    const paths = [...this.cameOrWent];
    // Glue stands for its folder, so imports reach it under any name.
    if (paths.some(isGlue)) {
      this.reset();
      return;
    }
    this.resolver.reset();
    this.cameOrWent.clear();
    for (const path of paths) for (const file of this.byWord.get(readStem(path))) this.stale.add(file);
    // An alias or a package's entry point can lead to a file without naming it. One importer answers for its group.
    for (const [key, files] of this.byUnresolved.groups()) {
      const [from = ''] = files;
      const imported = this.models.get(from)?.imports.find((each) => makeGroupKey(from, each) === key);
      if (imported && !this.resolver.resolve(from, imported)) continue;
      for (const file of files) this.stale.add(file);
    }
  }

  private link(path: string): void {
    this.index(path, 'delete');
    const model = this.models.get(path);
    if (model) this.linked.set(path, this.resolveAll(model));
    else this.linked.delete(path);
    this.index(path, 'add');
  }

  private index(path: string, change: 'add' | 'delete'): void {
    const { loads = [], words = [], unresolved = [], aliased = [] } = this.linked.get(path) ?? {};
    for (const file of loads) this.loaders[change](file, path);
    for (const word of words) this.byWord[change](word, path);
    for (const key of unresolved) this.byUnresolved[change](key, path);
    for (const stem of aliased) this.byAliased[change](stem, path);
  }

  private resolveAll(model: FileModel): Linked {
    const { path, imports } = model;
    const targets = new Set<string>();
    const words = new Set<string>();
    const unresolved = new Set<string>();
    const aliased: string[] = [];
    for (const imported of imports) {
      if (imported.package) {
        for (const file of this.packages.listLoaded(model, imported)) targets.add(file);
        continue;
      }
      const names = listImportedNames(imported);
      const found = [undefined, ...names].map((name) => this.resolver.resolve(path, imported, name));
      if (!found[0]) unresolved.add(makeGroupKey(path, imported));
      const { specifier } = imported;
      if (!found[0] && mayBeAlias(specifier) && !this.resolver.isDependency?.(path, specifier))
        aliased.push(readStem(specifier));
      for (const file of found) if (file && file !== path) targets.add(file);
      for (const word of [...specifier.split(/[./?]/), ...names]) words.add(word.toLowerCase());
    }
    for (const file of targets) words.add(readStem(file));
    const loads = new Set([
      ...targets,
      ...this.resolver.implied(path),
      ...this.packages.listSubtypeFiles(model),
    ]);
    return {
      imports: [...targets],
      loads: [...loads],
      words: [...words],
      unresolved: [...unresolved],
      aliased,
    };
  }
}

/** Such as `@lib/tax` and `~/tax`, but not `fs` or `node:fs/promises`. */
function mayBeAlias(specifier: string): boolean {
  return specifier.includes('/') && !/^(\.|node:)/.test(specifier);
}

function readStem(path: string): string {
  return (posix.basename(path).split('.')[0] ?? '').toLowerCase();
}

/** Files that are near enough to share a configuration, and that ask for the same module. */
function makeGroupKey(from: string, { specifier }: FileImport): string {
  const folders = posix.dirname(from).split('/');
  return `${specifier}\0${posix.extname(from)}\0${specifier.startsWith('.') ? folders : folders.slice(0, 2)}`;
}

/** Every file of a Ruby library opens the same module. */
const maxDeclaring = 2;

const splitList = (list: string): string[] => (list ? list.split(' ') : []);

/** Which files of a package declare a name, in a language whose imports name packages. */
class PackageMembers {
  /** Every file that is in one. */
  readonly members = new Map<string, Pick<FileModel, 'member' | 'test'>>();
  private readonly files = new SetMap<string, string>();

  constructor(private readonly namePackage: (from: string, specifier: string) => string | undefined) {}

  /** True if other files' links may have changed. */
  update(path: string, model: FileModel | undefined): boolean {
    const before = listKeys(this.members.get(path));
    const after = listKeys(model);
    for (const key of before) this.files.delete(key, path);
    for (const key of after) this.files.add(key, path);
    if (model?.member) this.members.set(path, { member: model.member, test: model.test });
    else this.members.delete(path);
    return before.join() !== after.join();
  }

  /** The files that declare most of the dotted name. Two builds may both have it, so the nearest come first. */
  declaring(from: FileModel, { specifier }: FileImport, path: string[]): string[] {
    const key = this.makeKey(from, specifier);
    let found: string[] = [];
    for (let length = path.length; length > 0 && found.length === 0; length--)
      found = this.listVisible(from, [`${key}\0${path.slice(0, length).join('.')}`]);
    const parts = from.path.split('/');
    const shared = new Map(
      found.map((file) => [file, file.split('/').findIndex((part, at) => part !== parts[at])]),
    );
    found.sort((a, b) => (shared.get(b) ?? 0) - (shared.get(a) ?? 0));
    return [...found.slice(0, maxDeclaring), ...this.listVisible(from, [`${key}\0*`])];
  }

  listLoaded(from: FileModel, imported: FileImport): string[] {
    const key = this.makeKey(from, imported.specifier);
    const named = listImportedNames(imported);
    const names = named.length > 0 ? named : splitList(from.member?.mentions ?? '');
    const keys = names.map((name) => `${key}\0${name}`);
    return this.listVisible(from, imported.package === 'whole' ? [key, ...keys] : keys);
  }

  /** A call through an interface or a base class runs code that the caller never names. */
  listSubtypeFiles(from: FileModel): string[] {
    const { family, declares = '' } = from.member ?? {};
    return this.listVisible(
      from,
      splitList(declares).map((name) => `${family}\0\0\0${name}`),
    );
  }

  private makeKey({ path, member }: FileModel, specifier: string): string {
    return `${member?.family}\0${this.namePackage(path, specifier)}`;
  }

  private listVisible({ path, test }: FileModel, keys: string[]): string[] {
    const found = new Set(keys.flatMap((key) => this.files.get(key)));
    return [...found].filter((file) => file !== path && (test || !this.members.get(file)?.test)).sort();
  }
}

/** The names that an import takes one by one. */
function listImportedNames({ bindings }: FileImport): string[] {
  return bindings.map(({ name }) => name ?? '').filter((name) => name !== '' && name !== '*');
}

function listKeys({ member, test }: Partial<FileModel> = {}): string[] {
  if (!member) return [];
  const key = `${member.family}\0${member.package}`;
  const bases = splitList(member.extends).map((name) => `${member.family}\0\0\0${name}`);
  return [...splitList(member.declares).map((name) => `${key}\0${name}`), ...(test ? [] : [key, ...bases])];
}
