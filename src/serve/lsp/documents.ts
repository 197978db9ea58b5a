// Maps between the client's documents and the files on disk.

import { realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { type Connection, TextDocuments } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { splitLines } from './lines.js';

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
export interface DocumentView {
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
