// The places in a home folder that hold credentials.
import { join } from 'node:path';
import { tryRealPath } from '../paths.js';

const places = [
  ...['.ssh', '.gnupg', '.pki', '.password-store', '.netrc', '.git-credentials', '.pgpass', '.vault-token'],
  ...['.aws', '.azure', '.kube', '.docker', '.oci', '.terraform.d', '.config', '.local/share/keyrings'],
  ...[
    '.npmrc',
    '.yarnrc.yml',
    '.pypirc',
    '.gem/credentials',
    '.cargo/credentials',
    '.cargo/credentials.toml',
  ],
  ...['.m2/settings.xml', '.gradle/gradle.properties', '.composer/auth.json', '.cache/huggingface/token'],
  ...[
    '.mozilla',
    '.thunderbird',
    '.var',
    '.claude',
    '.claude.json',
    '.codex',
    '.bash_history',
    '.zsh_history',
  ],
  ...['Library/Keychains', 'Library/Cookies', 'Library/Application Support'],
];

/** Toolchains that install into one of those. */
const exceptions = [
  ...['.config/nvm', '.config/yarn/global', '.config/composer/vendor'],
  ...['fnm', 'uv/python', 'pypoetry/venv', 'hatch/env', 'pdm/venvs'].map(
    (name) => `Library/Application Support/${name}`,
  ),
];

export interface Credentials {
  places: string[];
  exceptions: string[];
}

/** With links resolved too, since dotfile managers keep the real folders elsewhere. */
export function listCredentials(home: string): Credentials {
  const resolve = (names: string[]) =>
    names.map((name) => join(home, name)).flatMap((path) => [path, tryRealPath(path) ?? path]);
  return { places: resolve(places), exceptions: resolve(exceptions) };
}
