import { isUtf8 } from 'node:buffer';
import { setImmediate } from 'node:timers/promises';
import { CodeGraph } from '../graph/graph.js';
import type { FileModel } from '../graph/model.js';
import { languageOf } from '../languages/registry.js';
import { decode } from '../project/decode.js';
import type { Project } from '../project/project.js';
import { Scope, type Selection } from '../project/scope.js';
import { Analysers } from './analysers.js';
import { type Refusal, readSource } from './read-source.js';
import { leftOutNotice, selectionOf } from './selection.js';
import { walk } from './walk.js';

export interface FileVersion {
  model: FileModel;
  bytes: Buffer;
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

const LONGEST_TURN_MS = 25;

export async function openIndex(project: Project, options: ScanOptions = {}): Promise<CodeIndex> {
  const index = new CodeIndex(project);
  await index.rescan(options);
  return index;
}

/** The project's source files as last saved in a state that parses, and their graph. */
export class CodeIndex {
  readonly graph: CodeGraph;
  readonly scope: Scope;
  /** For the user, each once. */
  readonly notices: string[] = [];
  /** The source files in scope, whether or not they could be read. */
  private readonly present = new Set<string>();
  private readonly versions = new Map<string, FileVersion>();
  private readonly problems = new Map<string, string>();
  private readonly notUtf8 = new Set<string>();
  private readonly analysers: Analysers;
  private selection: Selection;

  constructor(private readonly project: Project) {
    this.selection = selectionOf(project.config);
    this.scope = new Scope(project, (path) => this.selection(path));
    this.analysers = new Analysers(project.root, this.present);
    this.graph = new CodeGraph(this.analysers);
  }

  text(path: string): string | undefined {
    const bytes = this.bytes(path);
    return bytes && decode(bytes)?.text;
  }

  bytes(path: string): Buffer | undefined {
    return this.versions.get(path)?.bytes;
  }

  /** Why a source file is not in the graph, or is there in an older version. */
  problem(path: string): string | undefined {
    return this.problems.get(path);
  }

  /** The text of the files that their runtime cannot read as they are saved. */
  transcoded(): Map<string, string> {
    const texts = new Map<string, string>();
    for (const path of this.notUtf8) {
      const decoded = decode(this.bytes(path) as Buffer);
      const undeclared = decoded?.encoding === 'windows1252';
      if (decoded && (undeclared || decoded.encoding.startsWith('utf16'))) texts.set(path, decoded.text);
    }
    return texts;
  }

  async update(path: string): Promise<IndexUpdate> {
    if (!this.scope.indexes(path)) return this.leaveOut(path);
    await this.analysers.loadFor(path);
    // Nothing waits from here on, so updates that overlap cannot put an older text over a newer one.
    const read = readSource(this.project, path);
    if (read.status === 'missing') return this.remove(path) ?? { path, status: 'unchanged' };
    if (!this.present.has(path)) this.graph.fileCameOrWent(path);
    this.present.add(path);
    this.problems.delete(path);
    if (read.status === 'refused') return this.skip(path, read);
    const { bytes } = read;
    const before = this.versions.get(path);
    if (before?.bytes.equals(bytes)) return { path, status: 'unchanged' };
    const parsed = this.analysers.parse(path, bytes);
    if (parsed.status === 'refused') return this.skip(path, parsed);
    this.versions.set(path, { model: parsed.model, bytes });
    this.notUtf8[isUtf8(bytes) && !bytes.includes(0) ? 'delete' : 'add'](path);
    this.graph.set(parsed.model);
    return { path, status: 'updated', ...(before && { before }), after: parsed.model };
  }

  /** Reads the settings, the ignore rules, the manifests and every file again. Gives only what changed. */
  async rescan({ onProgress }: ScanOptions = {}): Promise<IndexUpdate[]> {
    this.selection = selectionOf(this.project.config);
    this.scope.reload();
    const found = walk(this.project.root, this.scope);
    this.noticeLanguagesLeftOut(found);
    const sources = new Set(found.filter((path) => this.scope.indexes(path)));
    const gone = [...this.present].filter((path) => !sources.has(path));
    // Asked before anything goes, while the ways through other deleted files are still known.
    const dependents = new Map(gone.map((path) => [path, this.graph.dependents(path)]));
    const updates = gone.flatMap((path) => this.drop(path, dependents.get(path)) ?? []);
    let turnStart = performance.now();
    for (const [done, path] of [...sources].entries()) {
      const known = this.problems.get(path);
      const update = await this.update(path);
      const isOldNews = update.status === 'skipped' && update.reason === known;
      if (update.status !== 'unchanged' && !isOldNews) updates.push(update);
      onProgress?.(done + 1, sources.size);
      if (performance.now() - turnStart > LONGEST_TURN_MS) turnStart = await setImmediate(performance.now());
    }
    this.graph.relink();
    return updates;
  }

  private skip(path: string, { reason, quiet }: Refusal): IndexUpdate {
    this.problems.set(path, reason);
    return { path, status: 'skipped', reason, quiet };
  }

  private leaveOut(path: string): IndexUpdate {
    const reason = languageOf(path) ? 'it is ignored' : 'it is not a source file';
    return this.drop(path) ?? { path, status: 'skipped', reason, quiet: true };
  }

  private drop(path: string, dependents?: string[]): IndexUpdate | undefined {
    const update = this.remove(path, dependents);
    return update && !this.scope.indexes(path) ? { ...update, ignored: true } : update;
  }

  private remove(path: string, dependents?: string[]): (IndexUpdate & { status: 'removed' }) | undefined {
    if (!this.present.has(path)) return undefined;
    const before = this.versions.get(path);
    dependents ??= this.graph.dependents(path);
    for (const table of [this.present, this.versions, this.problems, this.notUtf8]) table.delete(path);
    this.graph.delete(path);
    this.graph.fileCameOrWent(path);
    return before && { path, status: 'removed', before, dependents };
  }

  private noticeLanguagesLeftOut(paths: string[]): void {
    const others = paths.filter((path) => this.selection(path) === 'other-language');
    for (const language of new Set(others.filter((path) => !this.scope.private(path)).map(languageOf))) {
      const notice = language && leftOutNotice(language, this.project.config);
      if (notice && !this.notices.includes(notice)) this.notices.push(notice);
    }
  }
}
