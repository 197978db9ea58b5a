// Finds the environment that Poetry keeps outside the project.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Variables } from '../../contracts/project.js';
import { namesIn } from '../../languages/package-files.js';
import { stringsOf, valueAt } from '../../languages/parsed-data.js';
import { readToml } from '../../languages/python/settings.js';

/** Poetry keeps a project's environments in its cache, as `<name>-<hash of the folder>-py<version>`. */
export function poetryEnvironment(folder: string, variables: Variables): string | undefined {
  if (!existsSync(join(folder, 'pyproject.toml'))) return undefined;
  const store = findStore(variables);
  const mark = `-${createHash('sha256').update(folder).digest('base64url').slice(0, 8)}-py`;
  const names = namesIn(store)
    .filter((name) => name.includes(mark))
    .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }));
  const chosen = readToml(store, 'envs.toml');
  const inUse = names.find((name) => {
    const base = name.slice(0, name.lastIndexOf('-py'));
    return name === `${base}-py${valueAt(chosen, base, 'minor')}`;
  });
  const name = inUse ?? names[0];
  return name && join(store, name);
}

function findStore(variables: Variables): string {
  const home = variables.HOME ?? homedir();
  const [configs, caches] =
    process.platform === 'darwin'
      ? [join(home, 'Library/Application Support'), join(home, 'Library/Caches')]
      : [
          variables.XDG_CONFIG_HOME || join(home, '.config'),
          variables.XDG_CACHE_HOME || join(home, '.cache'),
        ];
  const config = readToml(variables.POETRY_CONFIG_DIR || join(configs, 'pypoetry'), 'config.toml');
  const cache =
    variables.POETRY_CACHE_DIR || stringsOf(valueAt(config, 'cache-dir'))[0] || join(caches, 'pypoetry');
  const store =
    variables.POETRY_VIRTUALENVS_PATH ||
    stringsOf(valueAt(config, 'virtualenvs', 'path'))[0] ||
    '{cache-dir}/virtualenvs';
  return store.replace('{cache-dir}', () => cache).replace(/^~(?=\/)/, () => home);
}
