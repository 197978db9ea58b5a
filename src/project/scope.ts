// Decides which files are watched, indexed, given tests, or kept out of prompts.

import { existsSync } from 'node:fs';
import { dirname, join, posix, relative, sep } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import type { Project } from '../contracts/project.js';
import { findCommonFolder, findGitFolder } from './checkouts.js';
import {
  isComponent,
  isDeclarationFile,
  isGlue,
  isMigration,
  isSettingsFile,
  isTest,
  isToolConfiguration,
  needsFrameworkCompiler,
} from './file-kinds.js';
import { ancestorFolders, parentFolder } from './folders.js';
import { readSettings } from './settings-file.js';
import { isToolFolder } from './tool-folders.js';

/** What `[project] language` and `[watcher] patterns` make of a file. */
export type FileSelection = (path: string) => 'selected' | 'unmatched' | 'other-language' | 'no-source';

interface Layer {
  rules: Ignore;
  /** A project path as the folder of the rules sees it. */
  localize(path: string): string;
}

/** Which of the project's files Ghost looks at, and how far. */
export class ProjectScope {
  private rules: ReturnType<typeof loadRules>;
  private readonly pruned = new Map<string, boolean>();

  constructor(
    private readonly project: Project,
    private readonly selection: FileSelection,
  ) {
    this.rules = loadRules(project);
  }

  reload(): void {
    this.rules = loadRules(this.project);
    this.pruned.clear();
  }

  /**
   * Not worth watching. What `[scanner]` ignores still has its tests run and its imports followed:
   * ghosttest's default configuration lists `tests`, `conftest.py` and `__init__.py` there.
   */
  ignored(path: string, isFolder: boolean): boolean {
    if (path === '' || path === '.') return false;
    if (isFolder) return this.prunes(path);
    if (this.prunes(parentFolder(path))) return true;
    if (isSettingsFile(path)) return false;
    return this.excludes(path);
  }

  indexes(path: string): boolean {
    const selection = this.selection(path);
    const leadsToTests = () => isTest(path) || isGlue(path) || isComponent(path);
    const wanted = selection === 'selected' || (selection === 'unmatched' && leadsToTests());
    return wanted && !this.prunes(parentFolder(path)) && !this.excludes(path);
  }

  generates(path: string): boolean {
    if (this.selection(path) !== 'selected' || !this.indexes(path) || this.private(path)) return false;
    if (needsFrameworkCompiler(path)) return false;
    return !isTest(path) && !isDeclarationFile(path) && !isToolConfiguration(path) && !isMigration(path);
  }

  /** The user ignores it in some way, so its text stays out of prompts. */
  private(path: string): boolean {
    const { git, ghost, scanner } = this.rules;
    return scanner.ignores(path) || git.ignores(path, false) || ghost.ignores(path, false);
  }

  private excludes(path: string): boolean {
    const { git, gitBesidesGhost, ghost, scanner } = this.rules;
    const test = isTest(path);
    if ((test ? gitBesidesGhost : git).ignores(path, false) || ghost.ignores(path, false)) return true;
    return scanner.ignores(path) && !test && !isGlue(path);
  }

  private prunes(folder: string): boolean {
    if (folder === '') return false;
    const pruned =
      this.pruned.get(folder) ??
      (this.prunes(parentFolder(folder)) ||
        this.rules.gitBesidesGhost.ignores(folder, true) ||
        this.rules.ghost.ignores(folder, true) ||
        isToolFolder(this.project.root, folder, this.project.otherManifests));
    this.pruned.set(folder, pruned);
    return pruned;
  }
}

function loadRules({ root, config: { scanner } }: Project) {
  return {
    git: new IgnoreFiles(root, '.gitignore'),
    // People keep Ghost's tests out of git, and still expect them to run.
    gitBesidesGhost: new IgnoreFiles(root, '.gitignore', (rule) => !/^[^!]*ghost/i.test(rule)),
    ghost: new IgnoreFiles(root, '.ghostignore'),
    scanner: compileRules([
      ...scanner.ignore_dirs.map((folder) => toIgnoreRule(`${folder}/`)),
      ...scanner.ignore_files.map(toIgnoreRule),
    ]),
  };
}

function toIgnoreRule(entry: string): string {
  const path = entry.replaceAll('\\', '/');
  if (path === '/') return '';
  return posix.normalize(path.startsWith('./') ? path.slice(1) : path);
}

/** The rules in one kind of ignore file, at all depths. As in git, the nearest rule with an opinion decides. */
class IgnoreFiles {
  private readonly layers = new Map<string, Layer[]>();
  private readonly outer: Layer[];

  constructor(
    private readonly root: string,
    private readonly name: '.gitignore' | '.ghostignore',
    private readonly heeds: (rule: string) => boolean = () => true,
  ) {
    this.outer = name === '.gitignore' ? this.repositoryLayers() : [];
  }

  ignores(path: string, isFolder: boolean): boolean {
    for (const { rules, localize } of [
      ...ancestorFolders(path).flatMap((at) => this.readLayers(at)),
      ...this.outer,
    ]) {
      const { ignored, unignored } = rules.test(localize(path) + (isFolder ? '/' : ''));
      if (ignored || unignored) return ignored;
    }
    return false;
  }

  private readLayers(folder: string): Layer[] {
    const layers =
      this.layers.get(folder) ??
      this.read(join(this.root, folder, this.name), (path) => path.slice(folder ? folder.length + 1 : 0));
    this.layers.set(folder, layers);
    return layers;
  }

  /** The project may be one folder of a repository. If the repository ignores it whole, its rules are not meant for it. */
  private repositoryLayers(): Layer[] {
    const layers: Layer[] = [];
    for (let folder = this.root; ; folder = dirname(folder)) {
      const prefix = relative(folder, this.root).replaceAll(sep, '/');
      const localize = (path: string) => (prefix ? `${prefix}/${path}` : path);
      if (prefix) layers.push(...this.read(join(folder, this.name), localize));
      if (existsSync(join(folder, '.git'))) {
        const common = findCommonFolder(findGitFolder(folder) ?? join(folder, '.git'));
        layers.push(...this.read(join(common, 'info/exclude'), localize));
        return prefix && layers.some((layer) => layer.rules.ignores(layer.localize(''))) ? [] : layers;
      }
      if (folder === dirname(folder)) return [];
    }
  }

  private read(file: string, localize: Layer['localize']): Layer[] {
    const lines = readSettings(file)?.split('\n');
    return lines ? [{ rules: compileRules(lines.filter(this.heeds)), localize }] : [];
  }
}

function compileRules(lines: string[]): Ignore {
  return ignore({ ignorecase: process.platform !== 'linux', allowRelativePaths: true }).add(lines);
}
