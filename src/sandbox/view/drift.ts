// Finds which of the project's files changed since the last look, for the warm processes.
import { type Dirent, type Stats, utimesSync } from 'node:fs';
import { inFolder, readFolder } from '../../project/folders.js';
import { tryLstat } from '../paths.js';
import { isDependencyFolder, packageCaches } from './dependencies.js';
import { isGitBulk, isSecretFolder, isSecretPath } from './secrets.js';

/** How the project has moved away from the boxes that were open at the last look. */
interface FileChanges {
  /** Files that were replaced or, in a thorough look, edited. */
  changed: string[];
  cameOrWent: string[];
  /** A folder went, or packages were installed: a box that has looked at them cannot follow. */
  upheaval: boolean;
  /** Only a new box hides it. */
  hasNewSecret: boolean;
}

/** `aside`: a tool's folder, where only a new secret counts. `package`: installed, and not looked into. */
type Kind = 'project' | 'aside' | 'packages' | 'package';

interface Folder {
  path: string;
  kind: Kind;
  inode?: number;
  /** Joined by `/`, which takes far less memory than a set. */
  files: string;
  folders: Map<string, Folder>;
}

const toolOutput = /^(\..*|__pycache__)$/;
const holdsPackages = /^(@.*|lib(64)?|python[\d.t]+|site-packages)$/;
const coarsestClockMs = 2000;

/**
 * Tells what changed anywhere in the project, ignored folders included, without the watcher. A file cannot come, go
 * or be replaced without moving its folder's change time, so a look costs one `lstat` a folder.
 */
export class ChangeScanner {
  private readonly top = emptyFolder('', 'project');
  private since = Number.POSITIVE_INFINITY;

  constructor(private readonly root: string) {}

  /** `thorough` also finds edits in place, at one `lstat` a file. */
  look(thorough: boolean): FileChanges {
    const drift: FileChanges = { changed: [], cameOrWent: [], upheaval: false, hasNewSecret: false };
    const now = this.clock();
    const ahead = [this.top];
    for (let folder = ahead.pop(); folder; folder = ahead.pop()) {
      const stats = this.tryLstat(folder.path);
      const isReplaced = folder.inode !== undefined && folder.inode !== stats?.ino;
      const isTouched = folder.inode !== stats?.ino || this.isRecent(stats);
      folder.inode = stats?.ino;
      drift.upheaval ||= folder.kind === 'package' ? isTouched : isReplaced && folder.kind !== 'aside';
      if (folder.kind === 'package' || isSecretFolder(folder.path)) continue;
      if (isTouched || (thorough && folder.kind === 'project')) this.list(folder, drift);
      for (const inner of folder.folders.values()) ahead.push(inner);
    }
    this.since = now;
    return drift;
  }

  private list(folder: Folder, drift: FileChanges): void {
    const entries = readFolder(`${this.root}/${folder.path}`);
    const known = new Set(folder.files ? folder.files.split('/') : []);
    const files = entries.filter((entry) => !entry.isDirectory()).map(({ name }) => name);
    const isFirstLook = this.since === Number.POSITIVE_INFINITY;
    for (const name of isFirstLook ? [] : files) {
      const path = inFolder(folder.path, name);
      if (!known.delete(name)) {
        drift.hasNewSecret ||= isSecretPath(path);
        note(folder, path, drift, 'cameOrWent');
      } else if (folder.kind !== 'aside' && this.isRecent(this.tryLstat(path)))
        note(folder, path, drift, 'changed');
    }
    for (const name of known) note(folder, inFolder(folder.path, name), drift, 'cameOrWent');
    folder.files = files.join('/');
    this.listFolders(folder, entries, drift);
  }

  private listFolders(folder: Folder, entries: Dirent[], drift: FileChanges): void {
    const known = folder.folders;
    folder.folders = new Map();
    for (const { name } of entries.filter((entry) => entry.isDirectory())) {
      const path = inFolder(folder.path, name);
      if (isGitBulk(path) || (folder.kind === 'packages' && packageCaches.has(name))) continue;
      drift.hasNewSecret ||= !known.has(name) && isSecretFolder(path);
      folder.folders.set(name, known.get(name) ?? emptyFolder(path, this.classify(folder, name)));
      known.delete(name);
    }
    drift.upheaval ||= [...known.values()].some(({ kind }) => kind !== 'aside');
  }

  private classify(parent: Folder, name: string): Kind {
    if (parent.kind === 'packages') return holdsPackages.test(name) ? 'packages' : 'package';
    if (isDependencyFolder(`${this.root}/${inFolder(parent.path, name)}`)) return 'packages';
    return parent.kind === 'aside' || toolOutput.test(name) ? 'aside' : 'project';
  }

  /** The file system's own time, since that of a network or a virtual machine's mount can differ from Ghost's. */
  private clock(): number {
    try {
      utimesSync(`${this.root}/.ghost`, new Date(), new Date());
    } catch {
      return Date.now() - coarsestClockMs;
    }
    return this.tryLstat('.ghost')?.ctimeMs ?? 0;
  }

  private isRecent(stats: Stats | undefined): boolean {
    return !stats || stats.ctimeMs >= this.since;
  }

  private tryLstat(path: string): Stats | undefined {
    return tryLstat(`${this.root}/${path}`);
  }
}

function emptyFolder(path: string, kind: Kind): Folder {
  return { path, kind, files: '', folders: new Map() };
}

function note({ kind }: Folder, path: string, drift: FileChanges, list: 'changed' | 'cameOrWent'): void {
  if (kind === 'project') drift[list].push(path);
  else if (kind === 'packages') drift.upheaval = true;
}
