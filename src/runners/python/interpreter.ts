// Finds the Python that a package's tests run on.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import type { Project, Variables } from '../../contracts/project.js';
import { listFolderNames, readText } from '../../languages/package-files.js';
import { asStrings, pickValue, readToml } from '../../languages/parsed-data.js';
import { listAncestors } from '../../languages/paths.js';
import { GhostError } from '../../project/error.js';
import { keepOutsideProject, searchPath } from '../programs.js';
import { askInterpreter, isEnvironment, type PythonInstallation, readEnvironment } from './installation.js';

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

async function fromPath(project: Project, packageDir: string): Promise<PythonInstallation | undefined> {
  const entries = ['python3', 'python'].flatMap((name) => searchPath(project).map((bin) => join(bin, name)));
  for (const entry of entries.filter(existsSync)) {
    const path = resolveShim(entry, join(project.root, packageDir), project.variables.user);
    if (!path) continue;
    if (isEnvironment(dirname(dirname(path)))) return readEnvironment(dirname(dirname(path)));
    const [outside] = keepOutsideProject(project, [path]);
    const found = outside && (await askInterpreter(project, outside));
    if (found) return found;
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

/**
 * The interpreter behind a pyenv shim; nothing if pyenv leaves the choice to the system. Any other path
 * is returned as it is. Only an installed version can be chosen, so a cloned .python-version names no program.
 */
export function resolveShim(path: string, folder: string, variables: Variables): string | undefined {
  const pyenvRoot = dirname(dirname(path));
  if (basename(dirname(path)) !== 'shims' || !existsSync(join(pyenvRoot, 'versions'))) return path;
  const local = listAncestors(folder).map((above) => readText(above, '.python-version'));
  const choice = variables.PYENV_VERSION || local.find(Boolean) || readText(pyenvRoot, 'version') || 'system';
  const names = choice
    .split(/[\n:]/)
    .map((line) => line.trim())
    .filter((line) => line && !line.startsWith('#'));
  const installed = listFolderNames(pyenvRoot, 'versions').sort((a, b) =>
    b.localeCompare(a, 'en', { numeric: true }),
  );
  for (const name of names) {
    if (name === 'system') return undefined;
    const version = installed.includes(name) ? name : installed.find((other) => other.startsWith(`${name}.`));
    if (version) return join(pyenvRoot, 'versions', version, 'bin', 'python');
  }
  if (!names[0]) return undefined;
  throw new GhostError(
    'no-interpreter',
    `This project asks pyenv for Python ${JSON.stringify(names[0].slice(0, 40))}, which is not installed.\n` +
      'Run `pyenv install`, or create an environment with `python3 -m venv .venv`.',
  );
}
