// Picks a few of the person's test files in each package: those that load the most of the application.
import type { CodeIndex } from '../../../analyse/code-index.js';
import { holdsTests } from '../../../contracts/code-model.js';
import type { Project } from '../../../contracts/project.js';
import type { Toolchain } from '../../../contracts/runner.js';
import { findLanguage } from '../../../languages/registry.js';
import { GhostError } from '../../../project/error.js';
import { mayBeGhosts } from '../../../project/ghost-files.js';
import { findToolchain } from '../../../runners/registry.js';

export interface Sample {
  toolchain: Toolchain;
  files: string[];
  /** How many test files the package has. */
  total: number;
}

const sampleSize = 3;

export async function chooseSamples(project: Project, index: CodeIndex): Promise<Sample[]> {
  const tests = index.graph.files().filter((file) => holdsTests(file) && findLanguage(file.path));
  const byToolchain = new Map<Toolchain, string[]>();
  for (const path of tests.map((test) => test.path).sort()) {
    const toolchain = await findToolchain(project, path).catch(skipIfReported);
    if (!toolchain?.runner.collects(path) || mayBeGhosts(path)) continue;
    byToolchain.set(toolchain, [...(byToolchain.get(toolchain) ?? []), path]);
  }
  return [...byToolchain].map(([toolchain, files]) => ({
    toolchain,
    files: chooseWidest(index, files),
    total: files.length,
  }));
}

/** What is wrong with a toolchain has a line of its own. */
function skipIfReported(error: unknown): undefined {
  if (!(error instanceof GhostError)) throw error;
}

/** Each pick is the file that loads the most that the earlier picks do not. */
function chooseWidest({ graph }: CodeIndex, files: string[]): string[] {
  const unseen = new Map(files.map((file) => [file, graph.dependencies(file)]));
  const chosen: string[] = [];
  while (chosen.length < sampleSize && unseen.size > 0) {
    const [file, loaded] = [...unseen].reduce((best, next) =>
      next[1].length > best[1].length ? next : best,
    );
    const seen = new Set(loaded);
    chosen.push(file);
    unseen.delete(file);
    for (const [other, paths] of unseen)
      unseen.set(
        other,
        paths.filter((path) => !seen.has(path)),
      );
  }
  return chosen;
}
