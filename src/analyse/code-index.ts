// The project's source files as last saved in a state that parses, and their graph.
import type { FileModel } from '../contracts/code-model.js';
import type { Project } from '../contracts/project.js';
import { CodeGraph } from '../graph/graph.js';
import { findReadLanguage } from '../languages/registry.js';
import { decode } from '../project/decode.js';
import { isTsconfig } from '../project/file-kinds.js';
import { explainBrokenTsconfig } from '../project/jsonc.js';
import { type FileSelection, ProjectScope } from '../project/scope.js';
import { type Analysed, analyseFile, loadParsers } from './analyse-file.js';
import { analyseFiles } from './analyse-files.js';
import { type IndexEntry, IndexStore } from './index-store.js';
import { doesNotParse, pickReadLimits, readSource, readStamp } from './read-source.js';
import { Resolvers } from './resolvers.js';
import { createSourceFilter, leftOutNotices } from './source-filter.js';
import { holdInMemory, StoredFile } from './stored-file.js';
import { walk } from './walk.js';

export interface FileVersion {
  readonly model: FileModel;
  readonly bytes: Buffer;
}

export type IndexUpdate = { path: string } & (
  | { status: 'updated'; before?: FileVersion; after: FileModel }
  /** With `ignored`, the file may still be there: it only left the scope. */
  | { status: 'removed'; before: FileVersion; dependents: string[]; ignored?: true }
  | { status: 'unchanged' }
  | { status: 'skipped'; reason: string; quiet: boolean }
);

export interface ScanOptions {
  onProgress?(done: number, total: number): void;
}

export interface IndexOptions {
  /** Starts from what the last run left in `.ghost/`, and leaves its own there. */
  keeps?: boolean;
  /** Which files count too, of the languages that have no runner of Ghost's. */
  alsoReads?(path: string): boolean;
}

/** With more whole models than this in memory, an idle daemon lets them go. */
const mostLoaded = 300;

export async function openIndex(
  project: Project,
  options: IndexOptions & ScanOptions = {},
): Promise<CodeIndex> {
  const index = new CodeIndex(project, options);
  await index.rescan(options);
  await index.loadParsers();
  return index;
}

export class CodeIndex {
  readonly graph: CodeGraph;
  readonly scope: ProjectScope;
  /** For the user, each once. */
  readonly notices = new Set<string>();
  /** The source files in scope, whether or not they could be read. An entry is replaced, never changed. */
  private readonly entries = new Map<string, IndexEntry>();
  /** The keys of `entries`, for the resolvers. */
  private readonly present = new Set<string>();
  private readonly notUtf8 = new Set<string>();
  private readonly resolvers: Resolvers;
  private readonly store?: IndexStore;
  private selection: FileSelection;
  private hasScanned = false;

  constructor(
    private readonly project: Project,
    private readonly options: IndexOptions = {},
  ) {
    this.selection = createSourceFilter(project.config, options.alsoReads);
    this.scope = new ProjectScope(project, (path) => this.selection(path));
    this.resolvers = new Resolvers(project.root, this.present);
    this.graph = new CodeGraph(this.resolvers);
    if (options.keeps) this.store = new IndexStore(project.root);
  }

  text(path: string): string | undefined {
    const bytes = this.bytes(path);
    return bytes && decode(bytes)?.text;
  }

  bytes(path: string): Buffer | undefined {
    return this.entries.get(path)?.version?.bytes;
  }

  /** Why a source file is not in the graph, or is there in an older version. */
  problem(path: string): string | undefined {
    return this.entries.get(path)?.problem;
  }

  /** The source files with a syntax error. */
  unparsed(): string[] {
    return this.withProblems().filter((path) => this.problem(path)?.startsWith(doesNotParse));
  }

  /** The source files that are in the graph in an older version, or not at all. */
  withProblems(): string[] {
    return [...this.entries].filter(([, { problem }]) => problem).map(([path]) => path);
  }

  /** The files with a symbol of this name that other files can reach. */
  offering(ownName: string): FileModel[] {
    const word = ` ${ownName} `;
    const files: FileModel[] = [];
    for (const { version } of this.entries.values())
      if (version?.summary.offers.includes(word)) files.push(version.model);
    return files;
  }

  newestFirst(): string[] {
    return [...this.entries]
      .sort(([, a], [, b]) => b.stamp.modifiedAt - a.stamp.modifiedAt)
      .map(([path]) => path);
  }

  /** The text of the files that their runtime cannot read as they are saved. */
  transcoded(): Map<string, string> {
    const texts = new Map<string, string>();
    for (const path of this.notUtf8) {
      const decoded = decode(this.bytes(path) as Buffer);
      const undeclared = decoded?.encoding === 'windows1252' && !findReadLanguage(path)?.buildNamesEncoding;
      if (decoded && (undeclared || decoded.encoding.startsWith('utf16'))) texts.set(path, decoded.text);
    }
    return texts;
  }

  /** Whether a source file came, went or was written since it was last read. */
  isOutdated(path: string): boolean {
    if (!findReadLanguage(path) || !this.scope.indexes(path)) return false;
    const known = this.entries.get(path);
    if (known?.problem) return true;
    const read = readSource(pickReadLimits(this.project), path);
    if (read.status === 'missing') return known !== undefined;
    return read.status !== 'read' || !known?.version?.bytes.equals(read.bytes);
  }

  async update(path: string): Promise<IndexUpdate> {
    const language = findReadLanguage(path);
    if (!language || !this.scope.indexes(path)) {
      const reason = language ? 'it is ignored' : 'it is not a source file';
      return this.remove(path) ?? { path, status: 'skipped', reason, quiet: true };
    }
    await Promise.all([loadParsers([path]), this.resolvers.load([path])]);
    // Nothing waits from here on, so updates that overlap cannot put an older text over a newer one.
    if (this.reuseIfSameBytes(path, this.entries.get(path))) return { path, status: 'unchanged' };
    return this.applyAnalysis(path, analyseFile(pickReadLimits(this.project), path, 'whole'));
  }

  /** Reads the settings, the ignore rules, the manifests and each changed file again. Gives only what changed. */
  async rescan({ onProgress }: ScanOptions = {}): Promise<IndexUpdate[]> {
    const sources = this.findSources();
    await this.resolvers.load([...sources]);
    const gone = [...this.present].filter((path) => !sources.has(path));
    // Asked before anything goes, while the ways through other deleted files are still known.
    const dependents = new Map(gone.map((path) => [path, this.graph.dependents(path)]));
    const updates: IndexUpdate[] = gone.flatMap((path) => this.remove(path, dependents.get(path)) ?? []);
    const known = this.hasScanned ? this.entries : this.store?.load();
    this.hasScanned = true;
    const due = [...sources].filter((path) => !this.reuseIfUnchanged(path, known?.get(path)));
    const before = new Map(due.map((path) => [path, this.entries.get(path)]));
    let done = sources.size - due.length;
    this.store?.expect(due.length, sources.size);
    await analyseFiles(pickReadLimits(this.project), due, (path, analysed) => {
      onProgress?.(++done, sources.size);
      // An update has overtaken this reading.
      if (this.entries.get(path) !== before.get(path)) return;
      // The watcher reports it when it is whole.
      if (before.get(path) && wasJustEmptied(analysed)) return;
      const update = this.applyAnalysis(path, analysed);
      const isOldNews = update.status === 'skipped' && update.reason === before.get(path)?.problem;
      if (update.status !== 'unchanged' && !isOldNews) updates.push(update);
    });
    this.graph.relink();
    this.save();
    if (this.store?.isDamaged)
      this.notices.add('The index in .ghost/index/ was damaged, so Ghost built it again.');
    return updates;
  }

  /** A restart needs no parser until the first question about a symbol. Call this before that. */
  loadParsers(): Promise<void> {
    return loadParsers(this.present);
  }

  /** Leaves the index for the next run. */
  save(): void {
    this.store?.save(this.entries);
  }

  /** Frees the models that have piled up. Only while nothing holds a symbol, which would lose its identity. */
  unloadModels(): void {
    const loaded = [...this.entries.values()].filter(({ version }) => version?.isLoaded);
    if (loaded.length > mostLoaded) for (const { version } of loaded) version?.unload();
  }

  private findSources(): Set<string> {
    this.selection = createSourceFilter(this.project.config, this.options.alsoReads);
    this.scope.reload();
    const found = walk(this.project.root, this.scope);
    const others = found.filter(
      (path) => this.selection(path) === 'other-language' && !this.scope.private(path),
    );
    for (const notice of leftOutNotices(others, this.project.config)) this.notices.add(notice);
    for (const path of found.filter(isTsconfig)) {
      const warning = explainBrokenTsconfig(this.project.root, path);
      if (warning) this.notices.add(warning);
    }
    return new Set(found.filter((path) => this.scope.indexes(path)));
  }

  /** Takes the entry in if the file is still as it says. */
  private reuseIfUnchanged(path: string, known: IndexEntry | undefined): boolean {
    const identity = known?.stamp.identity;
    if (!identity || identity !== readStamp(pickReadLimits(this.project), path).identity)
      return this.reuseIfSameBytes(path, known);
    this.setEntry(path, known);
    return true;
  }

  private reuseIfSameBytes(path: string, { version }: Partial<IndexEntry> = {}): boolean {
    const read = version && readSource(pickReadLimits(this.project), path);
    if (read?.status !== 'read' || !version?.bytes.equals(read.bytes)) return false;
    this.setEntry(path, { stamp: read.stamp, version });
    return true;
  }

  private applyAnalysis(path: string, analysed: Analysed): IndexUpdate {
    if (analysed.status === 'missing') return this.remove(path) ?? { path, status: 'unchanged' };
    const { stamp } = analysed;
    const before = this.entries.get(path)?.version;
    if (analysed.status === 'refused') {
      this.setEntry(path, { stamp, version: before, problem: analysed.reason });
      return { path, status: 'skipped', reason: analysed.reason, quiet: analysed.quiet };
    }
    const range = this.store?.storeBytes(analysed.bytes) ?? holdInMemory(analysed.bytes);
    const version = new StoredFile(path, analysed.summary, range, analysed.whole);
    this.setEntry(path, { stamp, version });
    return { path, status: 'updated', ...(before && { before }), after: version.model };
  }

  private setEntry(path: string, entry: IndexEntry): void {
    const { version } = entry;
    if (!this.present.has(path)) this.graph.fileCameOrWent(path);
    if (version && version !== this.entries.get(path)?.version) {
      if (version.summary.isUtf8) this.notUtf8.delete(path);
      else this.notUtf8.add(path);
      this.graph.set(version.model, version.summary.symbols);
    }
    this.present.add(path);
    this.entries.set(path, entry);
  }

  private remove(path: string, dependents?: string[]): IndexUpdate | undefined {
    if (!this.present.has(path)) return undefined;
    const before = this.entries.get(path)?.version;
    dependents ??= this.graph.dependents(path);
    for (const table of [this.present, this.entries, this.notUtf8]) table.delete(path);
    this.graph.delete(path);
    this.graph.fileCameOrWent(path);
    if (!before) return undefined;
    return {
      path,
      status: 'removed',
      before,
      dependents,
      ...(!this.scope.indexes(path) && { ignored: true }),
    };
  }
}

/** Many editors save by emptying the file first. */
function wasJustEmptied(analysed: Analysed): boolean {
  return analysed.status === 'parsed' && analysed.bytes.length === 0 && !analysed.stamp.identity;
}
