// One project in the editor: its daemon, its findings, its symbols, and what a save sets off.

import { MessageType } from 'vscode-languageserver/node';
import type { GhostEvent } from '../../contracts/events.js';
import { followLines } from '../../project/follow-lines.js';
import { shortHash } from '../../project/hash.js';
import { failureEvent } from '../../report/failure.js';
import type { SymbolTests } from '../../select/symbol-tests.js';
import { DaemonLink } from './daemon-link.js';
import { type Documents, ProjectFiles, savedLines, splitLines } from './documents.js';
import type { Editor } from './editor.js';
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

/** The symbols of the files that the client asks about, which it does at each keystroke. */
class KnownSymbols {
  /** Each with the text that its lines were counted in. */
  private readonly known = new Map<string, { symbols: SymbolTests[]; counted: string[] }>();
  private readonly fresh = new Map<string, Promise<void>>();
  private asking = Promise.resolve();

  constructor(
    private readonly daemon: DaemonLink,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** One at a time, since with no daemon each request opens the project. */
  load(path: string): Promise<void> {
    if (!this.fresh.has(path)) {
      this.asking = this.asking.then(() => this.ask(path)).catch(this.onError);
      this.fresh.set(path, this.asking);
    }
    return this.fresh.get(path) ?? this.asking;
  }

  expire(): void {
    this.fresh.clear();
  }

  isKnown(path: string): boolean {
    return this.known.has(path);
  }

  /** As last loaded, with lines that count from 0 in the client's text. */
  in(path: string, lines: string[]): SymbolTests[] {
    const { symbols = [], counted = lines } = this.known.get(path) ?? {};
    const follow = followLines(counted, lines);
    return symbols.map((one) => ({ ...one, line: follow(one.line - 1), endLine: follow(one.endLine - 1) }));
  }

  listTests(path: string, name: string): SymbolTests['tests'] {
    return this.known.get(path)?.symbols.find(({ symbol }) => symbol === name)?.tests ?? [];
  }

  private async ask(path: string): Promise<void> {
    const symbols = await this.daemon.ask({ kind: 'tests', path });
    const earlier = this.known.get(path);
    // While a file does not parse, the daemon answers for its last version that did.
    const isSame = earlier && layoutKey(earlier.symbols) === layoutKey(symbols);
    this.known.set(path, { symbols, counted: isSame ? earlier.counted : await savedLines(path) });
  }
}

const layoutKey = (symbols: SymbolTests[]): string =>
  JSON.stringify(symbols.map(({ symbol, line, endLine }) => [symbol, line, endLine]));
