// Finds the package of a file, and remembers its toolchain.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { Project } from '../contracts/project.js';
import type { Toolchain, Toolchains } from '../contracts/runner.js';
import { listAncestors } from '../languages/paths.js';
import { GhostError } from '../project/error.js';

interface PackageRules {
  /** The nearest folder with one of these is a file's package. */
  manifests: string[];
  /** What to do when there is none. Without it, the project's root is the package. */
  remedy?: string;
  /** Which of the package's runners takes the file, where it can have several. */
  chooseRunner?(project: Project, dir: string, file: string): string;
  read(project: Project, dir: string, runner: string): Promise<Toolchain>;
}

export function createToolchains({ manifests, remedy, chooseRunner, read }: PackageRules): Toolchains {
  const cache = new PackageCache<Toolchain>();
  return {
    async find(project, file) {
      const found = listAncestors(posix.dirname(file)).find((folder) =>
        manifests.some((name) => existsSync(join(project.root, folder, name))),
      );
      if (found === undefined && remedy) {
        const names = new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(manifests);
        throw new GhostError(
          'no-package',
          `${posix.dirname(file)}/ has no ${names} in or above it, so its tests cannot run.\n${remedy}`,
        );
      }
      const dir = found ?? '';
      const runner = chooseRunner?.(project, dir, file) ?? '';
      return cache.get(project, `${dir}\0${runner}`, () => read(project, dir, runner));
    },
    reset: () => cache.clear(),
  };
}

/** Remembers what was found for each package. A failure is not remembered, so that its remedy works at once. */
export class PackageCache<T> {
  private projects = new WeakMap<Project, Map<string, Promise<T>>>();

  get(project: Project, key: string, find: () => Promise<T>): Promise<T> {
    const found = this.projects.get(project) ?? new Map<string, Promise<T>>();
    this.projects.set(project, found);
    const value = found.get(key) ?? find();
    found.set(key, value);
    value.catch(() => found.delete(key));
    return value;
  }

  clear(): void {
    this.projects = new WeakMap();
  }
}
