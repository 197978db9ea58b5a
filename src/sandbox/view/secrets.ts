// Finds the files that hold secrets: the project's, and the credentials in a home folder.
import { basename, join, relative } from 'node:path';
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { isEnvFile, isTemplate } from '../../project/env-files.js';
import { inFolder, readFolder } from '../../project/folders.js';
import { isWithin, tryLstat, tryRealPath } from '../paths.js';
import { isDependencyFolder } from './dependencies.js';

/** Project paths. */
export interface Secrets {
  files: string[];
  folders: string[];
}

const secretNames = new Set(['.envrc', '.netrc', '.npmrc', '.pypirc', '.git-credentials', 'ghost.toml']);
const gitSecrets = new Set(['config', 'config.worktree', 'credentials', 'FETCH_HEAD']);
const gitBulk = new Set(['objects', 'refs', 'lfs', 'hooks', 'rr-cache']);

/** In a home folder. */
const credentialPlaces = [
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
const credentialExceptions = [
  ...['.config/nvm', '.config/yarn/global', '.config/composer/vendor'],
  ...['fnm', 'uv/python', 'pypoetry/venv', 'hatch/env', 'pdm/venvs'].map(
    (name) => `Library/Application Support/${name}`,
  ),
];

export function isSecretFile(name: string): boolean {
  return secretNames.has(name.toLowerCase()) || isEnvFile(name);
}

interface Listing {
  stamp: string;
  files: string[];
  folders: string[];
}

/** By root, then by folder. Each box pays for the walk, so it lists again only the folders that changed. */
const listings = new Map<string, Map<string, Listing>>();
/** A folder that changed this recently can change again and keep its time stamp. */
const clockTickMs = 2000;

export async function findSecrets(root: string): Promise<Secrets> {
  const before = listings.get(root);
  const now = new Map<string, Listing>();
  const secrets: Secrets = { files: [], folders: [] };
  const ahead = [''];
  for (let folder = ahead.pop(); folder !== undefined; folder = ahead.pop()) {
    const listing = listFolder(root, folder, before?.get(folder));
    now.set(folder, listing);
    secrets.files.push(...listing.files.flatMap((file) => withTarget(root, file)));
    for (const path of listing.folders) (isSecretFolder(path) ? secrets.folders : ahead).push(path);
    if (now.size % 500 === 0) await yieldToEvents();
  }
  listings.set(root, now);
  return secrets;
}

function listFolder(root: string, folder: string, known: Listing | undefined): Listing {
  const stats = tryLstat(`${root}/${folder}`);
  const stamp = stats && Date.now() - stats.ctimeMs > clockTickMs ? `${stats.ino} ${stats.ctimeMs}` : '';
  if (stamp && known?.stamp === stamp) return known;

  const listing: Listing = { stamp, files: [], folders: [] };
  if (folder && isDependencyFolder(join(root, folder))) return listing;
  for (const entry of readFolder(join(root, folder))) {
    const path = inFolder(folder, entry.name);
    if (!entry.isDirectory()) {
      if (isSecretPath(path)) listing.files.push(path);
    } else if (!isGitBulk(path)) listing.folders.push(path);
  }
  return listing;
}

const isInGit = (path: string): boolean => /(^|\/)\.git\//.test(path);

export function isSecretPath(file: string): boolean {
  return isInGit(file) ? gitSecrets.has(basename(file)) : isSecretFile(basename(file));
}

/** Large, and with no secret in it. */
export function isGitBulk(folder: string): boolean {
  return isInGit(folder) && gitBulk.has(basename(folder));
}

/** The reflog keeps the command line of a pull, with any token in its address. */
export function isSecretFolder(path: string): boolean {
  return path === '.ghost' || path.endsWith('/.ghost') || (path.endsWith('/logs') && isInGit(path));
}

/** A link hides nothing if its target stays in sight. A link to a folder is a virtual environment named `.env`. */
function withTarget(root: string, file: string): string[] {
  const target = tryRealPath(join(root, file));
  if (!target || tryLstat(target)?.isDirectory()) return [];
  if (!isWithin(target, root) || isTemplate(basename(target))) return [file];
  return [...new Set([file, relative(root, target)])];
}

/** With links resolved too, since dotfile managers keep the real folders elsewhere. */
export function listCredentials(home: string): { places: string[]; exceptions: string[] } {
  const resolve = (names: string[]) =>
    names.map((name) => join(home, name)).flatMap((path) => [path, tryRealPath(path) ?? path]);
  return { places: resolve(credentialPlaces), exceptions: resolve(credentialExceptions) };
}
