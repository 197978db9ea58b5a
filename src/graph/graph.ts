// The code graph: the project's files and symbols, and what imports and calls what.

import type { ImportResolver } from '../contracts/analysis.js';
import {
  type CodeSymbol,
  type Declaration,
  type FileModel,
  isSymbol,
  type SymbolId,
  type Use,
} from '../contracts/code-model.js';
import { Links } from './links.js';
import { type FileLookups, findExportMeaning, findMeaning, findUseMeaning, indexNames } from './meanings.js';
import { reachable } from './set-map.js';

export interface GraphEdge {
  kind: 'defines' | 'has-method' | 'imports' | 'calls' | 'references';
  /** Without a name, the file itself. */
  from: { file: string; name?: string };
  to: { file: string; name?: string };
}

export interface Caller {
  file: string;
  /** Missing for code outside any symbol, such as a `test(...)` call. */
  symbol?: CodeSymbol;
  line: number;
}

/** The project's code. Only the links between files are stored; names are resolved when asked for. */
export class CodeGraph {
  private readonly models = new Map<string, FileModel>();
  private readonly symbolCounts = new Map<string, number>();
  private readonly links: Links;
  private readonly lookups: FileLookups;

  constructor(resolver: ImportResolver) {
    this.links = new Links(this.models, resolver);
    this.lookups = {
      file: (path) => this.models.get(path),
      resolve: (from, imported, name) => {
        this.links.settle();
        return resolver.resolve(from, imported, name);
      },
      declaring: (from, imported, path) => this.links.packages.declaring(from, imported, path),
    };
  }

  /** `symbols` is their number, for a model that loads them only when they are asked for. */
  set(model: FileModel, symbols = model.symbols.length): void {
    this.symbolCounts.set(model.path, symbols);
    this.models.set(model.path, model);
    this.links.modelChanged(model.path);
  }

  delete(path: string): void {
    this.models.delete(path);
    this.symbolCounts.delete(path);
    this.links.modelChanged(path);
  }

  /** Also for a source file that has no model, since imports can lead to it. */
  fileCameOrWent(path: string): void {
    this.links.fileCameOrWent(path);
  }

  /** Has every import resolved again, by the next question or by `settle`. */
  relink(): void {
    this.links.reset();
  }

  settle(): void {
    this.links.settle();
  }

  file(path: string): FileModel | undefined {
    return this.models.get(path);
  }

  files(): FileModel[] {
    return [...this.models.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
  }

  symbol(id: SymbolId): CodeSymbol | undefined {
    return this.models.get(id.file)?.symbols.find(({ name }) => name === id.name);
  }

  counts(): { files: number; symbols: number } {
    let symbols = 0;
    for (const count of this.symbolCounts.values()) symbols += count;
    return { files: this.models.size, symbols };
  }

  imports(path: string): string[] {
    return this.links.get(path).imports.filter((file) => this.models.has(file));
  }

  /** All that loads when this file does, nearest first. */
  dependencies(path: string): string[] {
    return reachable([path], (file) => this.links.get(file).loads).filter((file) => this.models.has(file));
  }

  /** All that load this file, nearest first. */
  dependents(path: string): string[] {
    return reachable([path], (file) => this.links.listLoaders(file).sort());
  }

  /** Whether any file loads this one. */
  isLoaded(path: string): boolean {
    return this.links.listLoaders(path).length > 0;
  }

  /** See `FileModel.loadsByName`. */
  loadingByName(): string[] {
    return [...this.models.values()].filter(({ loadsByName }) => loadsByName).map(({ path }) => path);
  }

  /** All that may load one of these files: by an import, or by an alias that only a runner's configuration knows. */
  possibleDependents(paths: string[]): string[] {
    return reachable(paths, (file) => [
      ...this.links.listLoaders(file),
      ...this.links.listPossibleLoaders(file),
    ]);
  }

  /** What a dotted name, such as a type annotation, means at the top of this file. */
  lookup(file: string, name: string): Declaration | undefined {
    const model = this.models.get(file);
    const meaning = model && findMeaning(this.lookups, model, name.split('.'));
    return meaning?.exact ? meaning.found[0] : undefined;
  }

  /** What an importer of this file gets under these names. */
  lookupExport(file: string, path: string[]): Declaration | undefined {
    const meaning = findExportMeaning(this.lookups, file, path);
    return meaning?.exact ? meaning.found[0] : undefined;
  }

  /** The project file that one of this file's imports leads to. */
  resolveImport(file: string, specifier: string): string | undefined {
    const imported = this.models.get(file)?.imports.find((one) => one.specifier === specifier);
    return imported && this.lookups.resolve(file, imported);
  }

  uses(id: SymbolId): Declaration[] {
    const file = this.models.get(id.file);
    const [user] = file ? indexNames(file).declared.get(id.name) : [];
    if (!file || !user) return [];
    const used = user.uses.flatMap((use) => findUseMeaning(this.lookups, file, use)?.found ?? []);
    return [...new Set(used)].filter((each) => each !== user);
  }

  /** A call of a class is a call of its constructor too. Only the nearest `mostFiles` are looked at. */
  callers(id: SymbolId, mostFiles = Number.POSITIVE_INFINITY): Caller[] {
    const symbol = this.symbol(id);
    if (!symbol) return [];
    const made = symbol.role === 'constructor' && this.symbol({ file: id.file, name: symbol.parent ?? '' });
    const callers: Caller[] = [];
    for (const path of [id.file, ...this.dependents(id.file)].slice(0, mostFiles)) {
      const file = this.models.get(path) as FileModel;
      for (const { user, use } of listOwnUses(file)) {
        const meaning = use.call ? findUseMeaning(this.lookups, file, use) : undefined;
        if (!meaning?.exact || !meaning.found.some((each) => each === symbol || each === made)) continue;
        callers.push({ file: path, ...(user && isSymbol(user) && { symbol: user }), line: use.line });
      }
    }
    return callers;
  }

  edges(): GraphEdge[] {
    return this.files().flatMap((file) => this.listFileEdges(file));
  }

  listFileEdges(file: FileModel): GraphEdge[] {
    const edges = new Map<string, GraphEdge>();
    const add = (kind: GraphEdge['kind'], name: string | undefined, to: GraphEdge['to']) => {
      const edge = { kind, from: makeEnd(file.path, name), to: makeEnd(to.file, to.name) };
      edges.set(JSON.stringify(edge), edge);
    };
    for (const each of file.symbols)
      add(each.kind === 'method' ? 'has-method' : 'defines', each.parent, each);
    for (const each of file.definitions) add('defines', undefined, each);
    for (const path of this.imports(file.path)) add('imports', undefined, { file: path });
    for (const { user, use } of listOwnUses(file)) {
      const meaning = findUseMeaning(this.lookups, file, use);
      const kind = use.call && meaning?.exact ? 'calls' : 'references';
      for (const used of meaning?.found ?? [])
        if (used !== user || kind === 'calls') add(kind, user?.name, used);
    }
    return [...edges.values()];
  }
}

function makeEnd(file: string, name: string | undefined): GraphEdge['to'] {
  return name === undefined ? { file } : { file, name };
}

/** Each use once, with the innermost declaration around it: a function's uses include its nested functions'. */
function listOwnUses(file: FileModel): { user?: Declaration; use: Use }[] {
  const users = new Map<string, { user?: Declaration; use: Use }>();
  for (const user of [undefined, ...file.definitions, ...file.symbols]) {
    for (const use of (user ?? file).uses) users.set(JSON.stringify(use), { user, use });
  }
  return [...users.values()].sort((a, b) => a.use.line - b.use.line);
}
