// Decides what a box shows outside the project.
import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { readFolder } from '../../project/folders.js';
import { type Chain, followLinks, isWithin, tryLstat, tryRealPath } from '../paths.js';
import type { Settings } from '../settings.js';
import { temporaryParents } from '../temporary.js';
import { listNodeLibraries } from './node-libraries.js';
import { isSecretFile, listCredentials } from './secrets.js';

/** What a box sees outside the project, read-only. */
export interface Shown {
  paths: string[];
  links: Chain['links'];
  /** Secrets within `paths`. */
  hidden: string[];
  /** Files that are seen at a place outside the project, by that place: the env files above the root. */
  files?: Map<string, string>;
  /** Tells the user what was refused; empty if nothing was. */
  hint: string;
}

const kernelFolders = ['/proc', '/sys', '/dev'];
const serviceFolders = ['/run', '/var/run', '/private/var/run'];
const sharedFolders = ['/var/lib', '/private/var', '/mnt', '/media', '/srv', '/Volumes'];
const anyHome = /^(\/root|(\/var|\/usr)?\/home(\/[^/]+)?|(\/mnt\/[a-z])?\/Users(\/[^/]+)?|\/mnt\/[a-z])$/;

/** `readable` is derived from the project's contents, so it is checked. The user's own paths are not. */
export function decideShown(root: string, readable: string[], settings: Settings): Shown {
  const isPrivate = privacyRule(tryRealPath(settings.home) ?? settings.home);
  const own = [process.execPath, ...listNodeLibraries(), ...settings.read];
  const chains = own.flatMap((path) => followLinks(path) ?? []);
  const refused = new Set<string>();
  for (const path of readable.filter(isAbsolute)) {
    const chain = followLinks(path);
    if (!chain) continue;
    const leavesProject = isWithin(resolve(path), root) && !isWithin(chain.path, root);
    const allowed = !isPrivate(chain.path) && (!leavesProject || isToolchain(chain.path));
    const alreadyShown =
      isWithin(chain.path, root) || chains.some((shown) => isWithin(chain.path, shown.path));
    if (allowed || alreadyShown) chains.push(chain);
    else refused.add(chain.path);
  }
  const isMountable = (path: string) =>
    path !== '/' && !kernelFolders.some((folder) => isWithin(path, folder));
  const paths = [...new Set(chains.map(({ path }) => path))].filter(
    (path) => !isWithin(path, root) && isMountable(path),
  );
  return {
    paths,
    links: chains.flatMap(({ links }) => links).filter(([path]) => isMountable(path)),
    hidden: paths.flatMap(listSecrets),
    hint: [...refused]
      .map((path) => `ghost: the sandbox hides ${JSON.stringify(path)}; GHOST_SANDBOX_READ can show it.\n`)
      .join(''),
  };
}

function privacyRule(home: string): (path: string) => boolean {
  const { places, exceptions } = listCredentials(home);
  const closed = [...places, ...kernelFolders, ...serviceFolders];
  const notAsAWhole = [...closed, home, ...sharedFolders, ...temporaryParents()];
  return (path) => {
    const stats = tryLstat(path);
    if (!stats?.isFile() && !stats?.isDirectory()) return true;
    if (anyHome.test(path) || notAsAWhole.some((place) => isWithin(place, path))) return true;
    if (/\/\.(ssh|gnupg|aws|kube)(\/|$)/.test(path) || (stats.isFile() && isSecretFile(basename(path))))
      return true;
    return (
      closed.some((place) => isWithin(path, place)) && !exceptions.some((place) => isWithin(path, place))
    );
  };
}

/** A link in a cloned project may lead anywhere, so it is followed only to a program or to packages. */
function isToolchain(path: string): boolean {
  if (/\/(node_modules|site-packages|dist-packages)(\/|$)/.test(path)) return true;
  const stats = tryLstat(path);
  if (stats?.isFile()) return (stats.mode & 0o111) !== 0;
  return [path, dirname(path)].some((folder) =>
    ['pyvenv.cfg', 'conda-meta'].some((mark) => existsSync(join(folder, mark))),
  );
}

/** A shown folder may itself be a checkout, such as Ghost's own. */
function listSecrets(folder: string): string[] {
  return readFolder(folder)
    .filter((entry) => entry.isFile() && isSecretFile(entry.name))
    .map(({ name }) => join(folder, name));
}
