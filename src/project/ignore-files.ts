// Reads .gitignore and .ghostignore files as git would.

import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { ancestorFolders } from './folders.js';
import { readSettings } from './settings-file.js';

interface Layer {
  rules: Ignore;
  /** A project path as the folder of the rules sees it. */
  localize(path: string): string;
}

/** The rules in one kind of ignore file, at all depths. As in git, the nearest rule with an opinion decides. */
export class IgnoreFiles {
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
        layers.push(...this.read(join(findGitFolder(folder), 'info/exclude'), localize));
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

export function compileRules(lines: string[]): Ignore {
  return ignore({ ignorecase: process.platform !== 'linux', allowRelativePaths: true }).add(lines);
}

/** In a worktree or a submodule, `.git` is a file that points elsewhere. */
function findGitFolder(checkout: string): string {
  const pointer = readSettings(join(checkout, '.git'))?.replace('gitdir:', '').trim();
  const own = resolve(checkout, pointer ?? '.git');
  return resolve(own, readSettings(join(own, 'commondir'))?.trim() ?? '.');
}
