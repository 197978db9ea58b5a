// One project in the editor: its daemon, its findings, and what a save sets off.

import { MessageType } from 'vscode-languageserver/node';
import type { GhostEvent } from '../../contracts/events.js';
import { shortHash } from '../../project/hash.js';
import { failureEvent } from '../../report/failure.js';
import { DaemonLink } from './daemon-link.js';
import { type Documents, ProjectFiles } from './documents.js';
import type { Editor } from './editor.js';
import { KnownSymbols } from './known-symbols.js';
import { savedLines, splitLines } from './lines.js';
import { ShownFindings } from './shown-findings.js';

export interface LspClient {
  editor: Editor;
  documents: Documents;
  sandbox: boolean;
}

export class OpenProject {
  readonly files: ProjectFiles;
  readonly daemon: DaemonLink;
  readonly findings: ShownFindings;
  readonly symbols: KnownSymbols;
  readonly saves = new Saves();
  private readonly editor: Editor;
  private readonly checks = new Map<string, AbortController>();

  constructor(
    readonly root: string,
    speltRoot: string,
    { editor, documents, sandbox }: LspClient,
  ) {
    const onError = (error: unknown) => this.hear(failureEvent(error));
    this.editor = editor;
    this.files = new ProjectFiles(root, speltRoot, documents);
    this.daemon = new DaemonLink(
      root,
      sandbox,
      (event) => this.hear(event),
      () => void this.refresh(),
    );
    this.findings = new ShownFindings(this.files, editor, onError);
    this.symbols = new KnownSymbols(this.daemon, onError);
  }

  /** A daemon that was listening has seen an edit itself, but knows nothing of what was broken before it started. */
  async saved(path: string): Promise<void> {
    const isSeen = this.daemon.isAttached;
    const save = await this.saves.take(path);
    if (save === 'same') return;
    if (save === 'first' || !isSeen) await this.check(path);
    this.symbols.expire();
    await this.symbols.load(path);
  }

  /** After anything that may have changed findings or tests. */
  async refresh(): Promise<void> {
    if (this.daemon.isClosed) return;
    this.symbols.expire();
    this.editor.refreshLenses();
    await this.findings.read();
  }

  close(): Promise<void> {
    this.findings.close();
    return this.daemon.close();
  }

  private async check(path: string): Promise<void> {
    this.daemon.retry();
    this.checks.get(path)?.abort();
    const newer = new AbortController();
    this.checks.set(path, newer);
    try {
      const request = { kind: 'check' as const, paths: [path] };
      const { problems } = await this.daemon.ask<'check'>(request, { signal: newer.signal });
      for (const problem of problems) this.hear({ type: 'error', ...problem });
      if (problems.length > 0) this.saves.forget(path);
      await this.refresh();
    } catch (error) {
      if (newer.signal.aborted) return;
      this.saves.forget(path);
      this.hear(failureEvent(error));
    }
  }

  private hear(event: GhostEvent): void {
    if (this.daemon.isClosed) return;
    // The editor shows compile errors already.
    if (event.type === 'error' && event.code !== 'does-not-compile')
      this.editor.tellOnce(MessageType.Error, event.message);
    if (event.type === 'notice') this.editor.tellOnce(MessageType.Warning, event.message);
    if (event.type === 'finding' || event.type === 'resolved') void this.findings.read();
    if (event.type === 'tests' || event.type === 'idle') void this.refresh();
  }
}

/** Tells a file's first save in this session, and a later one that changed nothing, from the rest. */
export class Saves {
  /** The hash of what was saved last. None once the text has left that, since it may have been checked meanwhile. */
  private readonly last = new Map<string, string | undefined>();

  async take(path: string): Promise<'first' | 'changed' | 'same'> {
    const hash = hashOfLines(await savedLines(path));
    const isFirst = !this.last.has(path);
    const isSame = this.last.get(path) === hash;
    this.last.set(path, hash);
    if (isFirst) return 'first';
    return isSame ? 'same' : 'changed';
  }

  edited(path: string, text: string): void {
    const hash = this.last.get(path);
    if (hash && hash !== hashOfLines(splitLines(text))) this.last.set(path, undefined);
  }

  /** The next save counts as the first. */
  forget(path: string): void {
    this.last.delete(path);
  }
}

const hashOfLines = (lines: string[]): string => shortHash(lines.join('\n'));
