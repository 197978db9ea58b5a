// The tests that a file starts because the user says so: `[[triggers]]`, and vitest's `forceRerunTriggers`.

import type { CodeIndex } from '../analyse/code-index.js';
import type { Project } from '../contracts/project.js';
import { matchPatterns } from '../project/patterns.js';
import { listTestFiles } from './beyond-the-graph.js';
import type { PackageTests } from './packages.js';
import { tryFindToolchain } from './unindexed-tests.js';

/** One object serves one check. */
export class Triggers {
  private readonly byPackage = new Map<string, Promise<((file: string) => boolean)[]>>();

  constructor(
    private readonly project: Project,
    private readonly index: CodeIndex,
    private readonly packages: PackageTests,
  ) {}

  async findTests(file: string): Promise<string[]> {
    const fired = this.project.config.triggers.filter(({ files }) => matchPatterns(files)(file));
    const named = fired.flatMap(({ tests }) => listTestFiles(this.index).filter(matchPatterns(tests)));
    const folder = this.packages.findFolder(file);
    const matchers = this.byPackage.get(folder) ?? this.askRunners(file);
    this.byPackage.set(folder, matchers);
    const rerunsAll = (await matchers).some((isTrigger) => isTrigger(file));
    return rerunsAll ? [...named, ...this.packages.findRelatedTests(file)] : named;
  }

  async startsTests(file: string): Promise<boolean> {
    return (await this.findTests(file)).length > 0;
  }

  private async askRunners(file: string): Promise<((file: string) => boolean)[]> {
    const matchers = [];
    for (const sample of this.packages.sampleLanguages(file))
      matchers.push((await tryFindToolchain(this.project, sample))?.runner.isTrigger);
    return matchers.filter((isTrigger) => isTrigger !== undefined);
  }
}
