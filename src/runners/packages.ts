import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { Project } from '../contracts/project.js';
import type { Toolchain, Toolchains } from '../contracts/toolchain.js';
import { upwardFrom } from '../languages/paths.js';
import { GhostError } from '../project/error.js';
import { PackageCache } from './package-cache.js';

export interface PackageRules {
  /** The nearest folder with one of these is a file's package. */
  manifests: string[];
  /** What to do when there is none. Without it, the project's root is the package. */
  remedy?: string;
  /** Which of the package's runners takes the file, where it can have several. */
  runnerOf?(project: Project, dir: string, file: string): string;
  read(project: Project, dir: string, runner: string): Promise<Toolchain>;
}

export function toolchainsFrom({ manifests, remedy, runnerOf, read }: PackageRules): Toolchains {
  const cache = new PackageCache<Toolchain>();
  return {
    async find(project, file) {
      const found = upwardFrom(posix.dirname(file)).find((folder) =>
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
      const runner = runnerOf?.(project, dir, file) ?? '';
      return cache.get(project, `${dir}\0${runner}`, () => read(project, dir, runner));
    },
    reset: () => cache.clear(),
  };
}
