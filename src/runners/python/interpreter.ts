// Finds the Python that a package's tests run on.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, isAbsolute, join, resolve } from 'node:path';
import type { Project, Variables } from '../../contracts/project.js';
import { listFolderNames, realPath } from '../../languages/package-files.js';
import { asStrings, pickValue, readToml } from '../../languages/parsed-data.js';
import { isInside, listAncestors } from '../../languages/paths.js';
import { GhostError } from '../../project/error.js';
import { askInterpreter, isEnvironment, type PythonInstallation, readEnvironment } from './installation.js';
import { resolveShim } from './pyenv.js';

const environmentNames = ['.venv', 'venv', 'env', '.conda'];

export async function findInterpreter(project: Project, packageDir: string): Promise<PythonInstallation> {
  const environment = environments(project, packageDir).find((folder) => folder && isEnvironment(folder));
  const found = environment ? readEnvironment(environment) : await fromPath(project, packageDir);
  if (!found) {
    throw new GhostError(
      'no-interpreter',
      'Ghost found no Python 3.9 or later: no .venv, no active environment, and none on the PATH.\n' +
        'Install Python, or create an environment with `python3 -m venv .venv`.',
    );
  }
  if (/^(?:2\.|3\.[0-8]\b)/.test(found.version)) {
    throw new GhostError(
      'no-interpreter',
      `${found.interpreter} is Python ${found.version}, and Ghost needs 3.9 or later.\n` +
        'Create the environment again with a newer Python.',
    );
  }
  return found;
}

/** The project's own come first: an active environment may be left over from other work. */
function environments({ root, variables: { user } }: Project, packageDir: string): (string | undefined)[] {
  const inside = listAncestors(packageDir).map((folder) => join(root, folder));
  const workspaces = listAncestors(dirname(root)).filter((folder) =>
    existsSync(join(folder, 'pyproject.toml')),
  );
  const uv = user.UV_PROJECT_ENVIRONMENT;
  return [
    ...inside.flatMap((folder) => [
      uv && existsSync(join(folder, 'uv.lock')) ? resolve(folder, uv) : undefined,
      ...environmentNames.map((name) => join(folder, name)),
      poetryEnvironment(folder, user),
    ]),
    ...workspaces.map((folder) => join(folder, '.venv')),
    ...[user.VIRTUAL_ENV, user.CONDA_PREFIX].filter((folder) => folder && isAbsolute(folder)),
  ];
}

async function fromPath(
  { root, variables: { user } }: Project,
  packageDir: string,
): Promise<PythonInstallation | undefined> {
  const folders = (user.PATH ?? '').split(delimiter).filter((folder) => isAbsolute(folder));
  const isForeign = (path: string) => [path, realPath(path) ?? root].every((form) => !isInside(root, form));
  const env = { ...user, PATH: folders.filter(isForeign).join(delimiter) };
  for (const name of ['python3', 'python']) {
    for (const entry of folders.map((folder) => join(folder, name)).filter(existsSync)) {
      const path = resolveShim(entry, join(root, packageDir), user);
      if (!path) continue;
      if (isEnvironment(dirname(dirname(path)))) return readEnvironment(dirname(dirname(path)));
      const found = isForeign(path) ? await askInterpreter(path, env) : undefined;
      if (found) return found;
    }
  }
  return undefined;
}

/** Poetry keeps a project's environments in its cache, as `<name>-<hash of the folder>-py<version>`. */
function poetryEnvironment(folder: string, variables: Variables): string | undefined {
  if (!existsSync(join(folder, 'pyproject.toml'))) return undefined;
  const store = findStore(variables);
  const mark = `-${createHash('sha256').update(folder).digest('base64url').slice(0, 8)}-py`;
  const names = listFolderNames(store)
    .filter((name) => name.includes(mark))
    .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
  const chosen = readToml(store, 'envs.toml');
  const inUse = names.find((name) => {
    const base = name.slice(0, name.lastIndexOf('-py'));
    return name === `${base}-py${pickValue(chosen, base, 'minor')}`;
  });
  const name = inUse ?? names[0];
  return name && join(store, name);
}

function findStore(variables: Variables): string {
  const home = variables.HOME ?? homedir();
  const isMac = process.platform === 'darwin';
  const configs = isMac
    ? join(home, 'Library/Application Support')
    : variables.XDG_CONFIG_HOME || join(home, '.config');
  const caches = isMac ? join(home, 'Library/Caches') : variables.XDG_CACHE_HOME || join(home, '.cache');
  const config = readToml(variables.POETRY_CONFIG_DIR || join(configs, 'pypoetry'), 'config.toml');
  const cache =
    variables.POETRY_CACHE_DIR || asStrings(pickValue(config, 'cache-dir'))[0] || join(caches, 'pypoetry');
  const store =
    variables.POETRY_VIRTUALENVS_PATH ||
    asStrings(pickValue(config, 'virtualenvs', 'path'))[0] ||
    '{cache-dir}/virtualenvs';
  return store.replace('{cache-dir}', () => cache).replace(/^~(?=\/)/, () => home);
}
