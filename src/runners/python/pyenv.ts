// Follows the choice of version that pyenv would make.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Variables } from '../../contracts/project.js';
import { listFolderNames, readText } from '../../languages/package-files.js';
import { listAncestors } from '../../languages/paths.js';
import { GhostError } from '../../project/error.js';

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
