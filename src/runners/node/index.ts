import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Project } from '../../contracts/project.js';
import type { Toolchain, Toolchains } from '../../contracts/toolchain.js';
import { installedPackage, nearestPackage } from '../../languages/javascript/manifest.js';
import { isRuntime } from '../../languages/javascript/runtimes.js';
import { entriesOf, readText, realPath } from '../../languages/package-files.js';
import { isInside, pathFrom, upwardFrom } from '../../languages/paths.js';
import { outputFolder, uncollectedNotice } from '../../languages/test-file-choice.js';
import { ghostRoot, shipped } from '../../project/shipped.js';
import { PackageCache } from '../package-cache.js';
import { collects } from './collects.js';
import type { NodeRunner } from './contract.js';
import { hasTestName, looksLikeTest, runnerImportedBy } from './existing-tests.js';
import { missingDependency } from './missing-dependency.js';
import { needsOwnScript } from './own-script.js';
import { type NodePackage, readPackage } from './package.js';
import { collectsSomePlace, place } from './place.js';
import { runtimeRemedy } from './runtime-remedy.js';
import { watchEnvironment } from './watch-environment.js';
import { workerCommand } from './worker-command.js';

export function nodeToolchains(runners: NodeRunner[]): Toolchains {
  const cache = new PackageCache<Toolchain>();
  const cached = (project: Project, dir: string, framework?: string) =>
    cache.get(project, `${framework}:${dir}`, async () =>
      toToolchain(readPackage(project, dir, runners, framework)),
    );
  return {
    async find(project, file) {
      const dir = nearestPackage(project.root, file);
      const usual = await cached(project, dir);
      if (!looksLikeTest(pathFrom(dir, file))) return usual;
      const imported = runnerImportedBy(readText(project.root, file) ?? '', runners);
      const needsOwn = needsOwnRunner(imported, usual.framework, join(project.root, dir));
      return needsOwn ? cached(project, dir, imported) : usual;
    },
    reset: () => cache.clear(),
  };
}

/** Whether a test that imports one runner must run on it, though its package has another. */
function needsOwnRunner(imported: string | undefined, usual: string, folder: string): boolean {
  if (imported === usual) return false;
  // Bun and Deno run tests that are written for node:test, and Bun those for a vitest that is not there.
  if (isRuntime(usual)) return imported === 'vitest' && installedPackage(folder, imported) !== undefined;
  // jest lets a test borrow from node:test, but a file that has vitest's `test` can run on nothing else.
  return imported === 'vitest' || (imported === 'node:test' && usual !== 'jest');
}

function toToolchain(found: NodePackage): Toolchain {
  const { runner, framework } = found.setup;
  const opened = runner.open(found);
  const toolchain: Toolchain = {
    ...opened,
    packageDir: found.dir,
    framework,
    needsOwnScript: needsOwnScript(found),
    notice: unnamedRunnerNotice(found) ?? outputNotice(found),
    readable: [...readableFor(found), ...opened.readable],
    place: (source, options) => place(found, source, options),
    missingDependency: (failure) =>
      runtimeRemedy(framework, found.dir, failure) ?? missingDependency(found, failure),
    watchEnvironment: (box) => watchEnvironment(box, toolchain),
    workerCommand: (box, placement, options) => workerCommand(box, toolchain, placement, options),
    houseStyle: async () => (await import('./house-style/index.js')).houseStyle,
  };
  return toolchain;
}

function unnamedRunnerNotice(found: NodePackage): string | undefined {
  const { dir, setup, tests, project } = found;
  const hasOthers = tests.some(
    (test) =>
      hasTestName(test.file) && !test.ghost && test.runner !== 'playwright' && !collects(found, test.file),
  );
  if (!setup.lent || !hasOthers || needsOwnScript(found) || project.config.tests.command) return undefined;
  return (
    `${dir || 'This project'} has tests, but no \`test\` script that runs them, so Ghost does not run them either.\n` +
    'Add one to package.json, or set `command` under [tests] in ghost.toml.'
  );
}

function outputNotice(found: NodePackage): string | undefined {
  const { project, dir, setup } = found;
  const chosen = project.config.tests.output_dir;
  // Ghost hands its own vitest and node:test the files themselves.
  if (!chosen || setup.lent || setup.framework === 'node:test' || collectsSomePlace(found)) return undefined;
  return uncollectedNotice(setup.framework, outputFolder(dir, chosen));
}

function readableFor({ project, dir }: NodePackage): string[] {
  const folders = [resolve(ghostRoot), join(project.root, dir)].flatMap(upwardFrom);
  const stores = folders.map((folder) => join(folder, 'node_modules')).filter(existsSync);
  // A link in a cloned project may point anywhere; one that leads into another node_modules is a package.
  const linked = stores
    .flatMap((store) => [
      store,
      ...entriesOf(store)
        .filter((entry) => entry.isSymbolicLink())
        .map(({ name }) => join(store, name)),
    ])
    .flatMap((path) => /^.*?\/node_modules(?=\/|$)/.exec(realPath(path) ?? '')?.[0] ?? []);
  const above = stores.filter((store) => !isInside(project.root, store));
  return [
    ...new Set([process.execPath, shipped(''), join(ghostRoot, 'package.json'), ...above, ...linked]),
  ].filter((path) => !isInside(project.root, path));
}
