import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { test } from 'vitest';
import { ghostRoot } from '../../src/project/shipped.js';
import { installer as bun } from '../../src/runners/bun/index.js';
import { installer as deno } from '../../src/runners/deno/index.js';
import { findRuntime } from '../../src/runners/node/find-runtime.js';
import { createFolder, projectOf } from './folder.js';

const programs = join(ghostRoot, '.cache/runtimes/node_modules/.bin');
const installed = join(ghostRoot, '.cache/runtimes/installed');

/** A test that needs Bun and Deno. Without them it is skipped, except in CI, where it fails. */
export function runtimeTest(name, body) {
  const remedy = 'needs `node scripts/install-runtimes.mjs`';
  if (existsSync(installed)) test(name, body);
  else if (!process.env.CI) test.skip(`${name} (${remedy})`, body);
  else
    test(name, () => {
      throw new Error(`This test ${remedy}.`);
    });
}

/** The variables of a user who has both on the `PATH`, and nothing in Deno's cache. */
export function runtimeVariables() {
  return { PATH: [programs, process.env.PATH].join(delimiter), DENO_DIR: createFolder() };
}

export function runtimeProject(files, config = {}) {
  const project = projectOf(files, config);
  Object.assign(project.variables.user, runtimeVariables());
  return project;
}

/** The project's own plain `bun test` or `deno test`. Rejects if it fails. */
export function runOwnTests({ root }, runtime) {
  const program = findRuntime(runtimeProject({}), '', { name: runtime, installer: { bun, deno }[runtime] });
  const env = { NO_COLOR: '1', HOME: createFolder(), DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
  return execa(program, ['test'], { cwd: root, env, extendEnv: false, stdin: 'ignore', all: true });
}
