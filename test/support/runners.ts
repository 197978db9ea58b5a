import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ghostRoot } from '../../src/project/shipped.js';
import { findToolchain } from '../../src/runners/registry.js';
import { runTests } from '../../src/runners/run-tests.js';
import { chooseSandbox } from '../../src/sandbox/choose.js';

const sandbox = chooseSandbox();

/** Gives a project some of this repository's packages. */
export function install(root, ...names) {
  mkdirSync(join(root, 'node_modules'), { recursive: true });
  for (const name of names)
    symlinkSync(join(ghostRoot, 'node_modules', name), join(root, 'node_modules', name));
}

export async function toolchainOf(project, file) {
  return findToolchain(project, file);
}

export async function runEnvironmentOf(project, file, layer = {}) {
  const toolchain = await toolchainOf(project, file);
  return { project, toolchain, sandbox: await sandbox, layer: new Map(Object.entries(layer)) };
}

export async function run(project, files, layer = {}) {
  return runTests(await runEnvironmentOf(project, files[0], layer), files);
}

/** By test name, or by file for a failure of the whole file: `passed`, `skipped` or the kind of failure. */
export function outcomesOf(testRun) {
  if (testRun.status === 'broken') throw new Error(testRun.message);
  return Object.fromEntries(
    testRun.results.map(({ file, name, outcome }) => [name || file, outcome.failure?.kind ?? outcome.status]),
  );
}

/** As much of a `FileModel` as placing its tests needs. */
export function sourceOf(path, { modules = undefined, imports = [] } = {}) {
  return { path, modules, imports: imports.map((specifier) => ({ specifier })) };
}
