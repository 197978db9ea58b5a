// The toolchain of an npm package, whichever `NodeRunner` it has.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Project } from '../../contracts/project.js';
import type { Toolchain, Toolchains } from '../../contracts/runner.js';
import type { Box, Command } from '../../contracts/sandbox.js';
import type { Placement } from '../../contracts/test-syntax.js';
import { nearestPackage } from '../../languages/javascript/manifest.js';
import { listFolderEntries, readText, realPath } from '../../languages/package-files.js';
import { isInside, listAncestors, relativePath } from '../../languages/paths.js';
import { ghostRoot, shipped } from '../../project/shipped.js';
import { outputFolder, uncollectedNotice } from '../choose-test-file.js';
import { PackageCache } from '../packages.js';
import { programCommand } from '../worker/protocol.js';
import { collects, explainUncollected, needsOwnScript } from './collection.js';
import type { NodePackage, NodeRunner } from './contract.js';
import { findImportedRunner, hasTestName, looksLikeTest } from './existing-tests.js';
import { installedPackage } from './installed.js';
import { missingDependency } from './missing-dependency.js';
import { hasRuntime } from './on-runtime.js';
import { collectsSomePlace, place } from './place.js';
import { readPackage } from './setup.js';
import { readTypeScriptSettings } from './tsconfig.js';

/** Node cannot move a descriptor. A worker's requests go to 4, so that project code finds its standard input empty. */
const redirect = ['/bin/sh', '-c', 'exec "$@" 4<&0 </dev/null >/dev/null', 'ghost'];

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
      if (!looksLikeTest(relativePath(dir, file))) return usual;
      const name = findImportedRunner(readText(project.root, file) ?? '', runners);
      const imported = runners.find((runner) => runner.name === name);
      const own = runners.find((runner) => runner.name === usual.framework);
      const needsOwn = imported && own && needsOwnRunner(imported, own, join(project.root, dir));
      return needsOwn ? cached(project, dir, name) : usual;
    },
    reset: () => cache.clear(),
  };
}

/** Whether a test that imports one runner must run on it, though its package has another. */
function needsOwnRunner(imported: NodeRunner, usual: NodeRunner, folder: string): boolean {
  if (imported === usual || !imported.claimsImporters) return false;
  if (usual.loading !== 'runtime') return !usual.borrows?.includes(imported.name);
  // Bun and Deno run tests that are written for node:test, and Bun those for a vitest that is not there.
  return imported.packageName !== undefined && installedPackage(folder, imported.packageName) !== undefined;
}

function toToolchain(found: NodePackage): Toolchain {
  const { runner, framework } = found.setup;
  const opened = runner.open(found);
  const toolchain: Toolchain = {
    houseStyle: async () => (await import('./house-style/index.js')).houseStyle,
    ...opened,
    packageDir: found.dir,
    framework,
    needsOwnScript: needsOwnScript(found),
    notice: unnamedRunnerNotice(found) ?? outputNotice(found),
    readable: [...listReadable(found), ...opened.readable],
    place: (source, options) => place(found, source, options),
    explainUncollected: (file) => explainUncollected(found, file),
    missingDependency: (failure) => missingDependency(found, failure),
    watchEnvironment: (box) => watchEnvironment(box, toolchain),
    workerCommand: (box, placement, options) =>
      workerCommand(found, box, toolchain, placement, options?.warm),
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

function listReadable({ project, dir }: NodePackage): string[] {
  const folders = [resolve(ghostRoot), join(project.root, dir)].flatMap(listAncestors);
  const stores = folders.map((folder) => join(folder, 'node_modules')).filter(existsSync);
  // A link in a cloned project may point anywhere; one that leads into another node_modules is a package.
  const linked = stores
    .flatMap((store) => {
      const links = listFolderEntries(store).filter((entry) => entry.isSymbolicLink());
      return [store, ...links.map(({ name }) => join(store, name))];
    })
    .flatMap((path) => /^.*?\/node_modules(?=\/|$)/.exec(realPath(path) ?? '')?.[0] ?? []);
  const above = stores.filter((store) => !isInside(project.root, store));
  return [
    ...new Set([process.execPath, shipped(''), join(ghostRoot, 'package.json'), ...above, ...linked]),
  ].filter((path) => !isInside(project.root, path));
}

function watchEnvironment(box: Box, toolchain: Toolchain): Record<string, string> {
  const watched = { GHOST_PROJECT_ROOT: box.root };
  // A runtime loads the watcher from its own preload.
  if (hasRuntime(toolchain)) return watched;
  const preloads = ['reads', 'effects'].map(
    (watcher) => `--require ${JSON.stringify(shipped(`runners/node/probes/${watcher}/preload.cjs`))}`,
  );
  const { NODE_OPTIONS = '' } = toolchain.environment(box);
  return { NODE_OPTIONS: `${preloads.join(' ')} ${NODE_OPTIONS}`, ...watched };
}

function workerCommand(
  { runners }: NodePackage,
  box: Box,
  toolchain: Toolchain,
  placement: Placement,
  warm?: boolean,
): Command {
  const isStrict = runners.find(({ name }) => name === placement.dialect.framework)?.isStrict ?? false;
  const settings = { ...placement, isStrict };
  if (hasRuntime(toolchain)) {
    const { home, scriptArguments, workerLauncher = redirect } = toolchain.runtime;
    const script = scriptArguments(shipped('runners/node/worker/runtime-main.js'));
    const argv = [...workerLauncher, toolchain.locateProgram(box), ...script];
    return { ...programCommand(argv, box, toolchain, settings), cwd: join(box.root, home) };
  }
  const argv = [...redirect, toolchain.interpreter, '--no-warnings', shipped('runners/node/worker/main.js')];
  const { aliases = [], leavesJsx = true } = readTypeScriptSettings(box.root, toolchain.packageDir) ?? {};
  const onNode = { ...settings, warm, aliases, leavesJsx };
  return programCommand(argv, box, toolchain, onNode);
}
