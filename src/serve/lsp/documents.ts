// Maps between the client's documents and the files on disk, and reads their lines.

import { realpathSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Range } from 'vscode-languageserver/node';
import { type Connection, TextDocuments } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { decode } from '../../project/decode.js';

/** A file or folder as the client spells it, and as the disk does. */
export interface ClientPath {
  uri: string;
  spelt: string;
  real: string;
}

/** The documents that are open in the client. */
export class Documents {
  readonly events = new TextDocuments(TextDocument);
  private readonly places = new Map<string, ClientPath>();

  constructor(connection: Connection) {
    this.events.listen(connection);
    this.events.onDidOpen(({ document: { uri } }) => {
      const place = locateUri(uri);
      if (place) this.places.set(uri, place);
    });
    this.events.onDidClose(({ document }) => this.places.delete(document.uri));
  }

  place(uri: string): ClientPath | undefined {
    return this.places.get(uri) ?? locateUri(uri);
  }

  text(uri: string): string | undefined {
    return this.events.get(uri)?.getText();
  }

  /** More than one if it was also opened through a link. */
  listUris(real: string): string[] {
    return [...this.places.values()].filter((place) => place.real === real).map(({ uri }) => uri);
  }
}

/** Nothing for what is not on this disk, such as a new buffer or a version from git. */
export function locateUri(uri: string): ClientPath | undefined {
  try {
    const spelt = fileURLToPath(uri);
    return { uri, spelt, real: resolveRealPath(spelt) };
  } catch {
    return undefined;
  }
}

/** As far as the path exists. Only the native call also gives the disk's own letter case. */
export function resolveRealPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path === dirname(path) ? path : join(resolveRealPath(dirname(path)), basename(path));
  }
}

/** A file under one of its names, with the client's text if it is open there. */
interface DocumentView {
  uri: string;
  lines?: string[];
}

/** Finds a project's files in the client. */
export class ProjectFiles {
  constructor(
    readonly root: string,
    private readonly speltRoot: string,
    private readonly documents: Documents,
  ) {}

  listViews(file: string): [DocumentView, ...DocumentView[]] {
    const [first, ...others] = this.documents
      .listUris(join(this.root, file))
      .map((uri) => ({ uri, lines: splitLines(this.documents.text(uri) ?? '') }));
    return [first ?? { uri: pathToFileURL(join(this.speltRoot, file)).href }, ...others];
  }
}

export function splitLines(text: string): string[] {
  return text.split(/\r\n|\r|\n/);
}

/** The code on a line, without its indent. A string's offsets are the protocol's UTF-16 columns. Lines count from 0. */
export function codeRange(lines: string[], wanted: number): Range {
  const last = lines.findLastIndex((text) => text.trim() !== '');
  const line = Math.max(0, Math.min(wanted, last));
  const text = (lines[line] ?? '').trimEnd();
  return {
    start: { line, character: text.length - text.trimStart().length },
    end: { line, character: text.length },
  };
}

const largestBytes = 10_000_000;

/** None for a file that is gone, or is no text. */
export async function savedLines(path: string): Promise<string[]> {
  try {
    const stats = await stat(path);
    const text = stats.isFile() && stats.size <= largestBytes && decode(await readFile(path))?.text;
    return text ? splitLines(text) : [];
  } catch {
    return [];
  }
}
