// Maps the client's folders and documents to projects.

import { dirname, join } from 'node:path';
import { MessageType } from 'vscode-languageserver/node';
import { findLanguage } from '../../languages/registry.js';
import { isSharedFolder } from '../../project/find-root.js';
import { failureEvent } from '../../report/failure.js';
import { type ClientPath, locateUri, resolveRealPath } from './documents.js';
import { containsPath, findProject, isPlainProject, listSubfolders, usesGhost } from './find-project.js';
import { type LspClient, OpenProject } from './open-project.js';

export class Workspace {
  private folders: ClientPath[] = [];
  private readonly projects = new Map<string, OpenProject>();
  private readonly named: string | undefined;
  private isClosed = false;

  /** `named` is the root that the command line gives. */
  constructor(
    readonly client: LspClient,
    named: string | undefined,
  ) {
    this.named = named && !isSharedFolder(named) ? resolveRealPath(named) : undefined;
    const { events } = client.documents;
    events.onDidOpen(({ document }) => this.guarded(() => this.opened(document.uri)));
    events.onDidChangeContent(({ document }) => this.edited(document.uri, document.getText()));
    events.onDidClose(({ document }) => this.redraw(document.uri));
  }

  changeFolders(added: string[], removed: string[]): void {
    const fresh = added.flatMap((uri) => locateUri(uri) ?? []);
    const gone = removed.flatMap((uri) => locateUri(uri)?.real ?? []);
    this.folders = [...this.folders.filter(({ real }) => !gone.includes(real)), ...fresh];
    for (const [root, project] of this.projects) {
      const touches = (folder: string) => containsPath(folder, root) || containsPath(root, folder);
      if (root === this.named || !gone.some(touches) || this.folders.some(({ real }) => touches(real)))
        continue;
      this.projects.delete(root);
      project.findings.clear();
      void project.close();
    }
    for (const folder of fresh) this.guarded(() => this.enter(folder));
    if (this.named) this.open(this.named, this.named)?.daemon.start();
  }

  /** The project of a source file, which from then on has a daemon. */
  locate(uri: string): { project: OpenProject; path: string } | undefined {
    const place = this.client.documents.place(uri);
    const root = place && findLanguage(place.real) && this.findRoot(place.real);
    if (!place || !root || !this.serves(root, place)) return undefined;
    const project = this.open(root, place.spelt);
    project?.daemon.start();
    return project && { project, path: place.real };
  }

  saved(uri: string): void {
    this.guarded(() => {
      const located = this.locate(uri);
      void located?.project.saved(located.path);
    });
  }

  project(root: string): OpenProject | undefined {
    return this.projects.get(root);
  }

  /** Those that may have a finding in the document, which need be no source file. */
  holding(uri: string): OpenProject[] {
    const place = this.client.documents.place(uri);
    return [...this.projects.values()].filter(({ root }) => place && containsPath(root, place.real));
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.projects.values()].map((project) => project.close()));
  }

  /** Findings show at once. A project where Ghost was never used gets no daemon until one of its files is opened. */
  private enter({ real, spelt }: ClientPath): void {
    const root = this.findRoot(real);
    const project = root === undefined ? undefined : this.open(root, spelt);
    if (project && usesGhost(project.root)) project.daemon.start();
    if (isSharedFolder(real)) return;
    for (const name of listSubfolders(real)) {
      const inner = join(real, name);
      if (usesGhost(inner) && findProject(inner) === inner) this.open(inner, join(spelt, name));
    }
  }

  private opened(uri: string): void {
    const { project, path = uri } = this.locate(uri) ?? {};
    if (project) void project.symbols.load(path);
    else this.client.editor.log(`${uri} is no source file of a project here, so Ghost leaves it alone.`);
  }

  private edited(uri: string, text: string): void {
    const place = this.client.documents.place(uri);
    if (place) for (const project of this.holding(uri)) project.saves.edited(place.real, text);
    this.redraw(uri);
  }

  private redraw(uri: string): void {
    const place = this.client.documents.place(uri);
    if (place) for (const project of this.holding(uri)) project.findings.follow(place);
  }

  private findRoot(path: string): string | undefined {
    const { named } = this;
    return findProject(path) ?? (named && containsPath(named, path) ? named : this.findPlainFolder(path));
  }

  /** The outermost of the client's folders that holds the file, and is a project though nothing marks it. */
  private findPlainFolder(path: string): string | undefined {
    return this.folders
      .map(({ real }) => real)
      .filter((folder) => containsPath(folder, path))
      .sort()
      .find((folder) => isPlainProject(folder, path));
  }

  /** Outside the client's folders, only a project that uses Ghost already. */
  private serves(root: string, { real, spelt }: ClientPath): boolean {
    const holds = (folder: ClientPath) =>
      containsPath(folder.real, real) || containsPath(folder.spelt, spelt);
    return (
      this.folders.length === 0 || this.projects.has(root) || this.folders.some(holds) || usesGhost(root)
    );
  }

  /** `within` is a path in the project, as the client spells it. */
  private open(root: string, within: string): OpenProject | undefined {
    if (this.isClosed) return undefined;
    const project =
      this.projects.get(root) ?? new OpenProject(root, findClientSpelling(root, within), this.client);
    this.projects.set(root, project);
    return project;
  }

  private guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.client.editor.tellOnce(MessageType.Error, failureEvent(error).message);
    }
  }
}

function findClientSpelling(root: string, within: string): string {
  for (let at = within; at !== dirname(at); at = dirname(at)) if (resolveRealPath(at) === root) return at;
  return root;
}
