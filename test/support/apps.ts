import { readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { ghostRoot } from '../../src/project/shipped.js';
import { createProject } from './ghost.js';

export const appsPython = join(ghostRoot, '.cache/apps-venv/bin/python');

/** Gives a project the environment that has Django, FastAPI and Flask. */
export function useAppsPython(root) {
  symlinkSync(join(ghostRoot, '.cache/apps-venv'), join(root, '.venv'));
}

export function filesOfApp(name) {
  const folder = join(ghostRoot, 'test/fixtures/apps', name);
  const paths = readdirSync(folder, { recursive: true }).filter((path) =>
    statSync(join(folder, path)).isFile(),
  );
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, path), 'utf8')]));
}

/** A copy of one of the fixtures' applications, with its framework installed. */
export async function createApp(name, more = {}) {
  const files = { ...filesOfApp(name), ...more };
  const project = await createProject(files);
  if (files['package.json'])
    symlinkSync(join(ghostRoot, '.cache/apps/node_modules'), join(project.root, 'node_modules'));
  else useAppsPython(project.root);
  return project;
}

/** Runs a command of the project's own, with no Ghost in it. Rejects if it fails. */
export function runOwn({ root }, [program, ...args]) {
  const env = { PATH: process.env.PATH, NO_COLOR: '1', PYTHONDONTWRITEBYTECODE: '1' };
  return execa(program, args, { cwd: root, env, extendEnv: false, stdin: 'ignore', all: true });
}
