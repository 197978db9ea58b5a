// Looks at absolute paths, and finds the system's own tools.
import { existsSync, lstatSync, readlinkSync, realpathSync, type Stats } from 'node:fs';
import { join } from 'node:path';

/** Not the user's PATH: under `npx` or a virtual environment, that starts with the project's own programs. */
export const systemPath = ['/usr/local/bin', '/usr/bin', '/bin', '/usr/local/sbin', '/usr/sbin', '/sbin'];

export interface Chain {
  /** Where it ends, with no link in it. */
  path: string;
  /** Each link on the way, with its target as written. */
  links: [path: string, target: string][];
}

const maxLinks = 40;

export function findTool(name: string): string | undefined {
  return systemPath.map((folder) => join(folder, name)).find((path) => existsSync(path));
}

/** True also for the folder itself. Both paths are absolute and normalised. */
export function isWithin(path: string, folder: string): boolean {
  return path === folder || folder === '/' || path.startsWith(`${folder}/`);
}

export function tryRealPath(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

/** Does not follow a link. Nothing for a path that is gone or out of reach. */
export function tryLstat(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function tryReadLink(path: string): string | undefined {
  try {
    return readlinkSync(path);
  } catch {
    return undefined;
  }
}

/** Resolves a path as the kernel does, noting each link. Nothing for a dangling link or a loop. */
export function followLinks(start: string): Chain | undefined {
  const links: Chain['links'] = [];
  const ahead = start.split('/');
  let path = '/';
  for (let name = ahead.shift(); name !== undefined; name = ahead.shift()) {
    const next = join(path, name);
    const stats = tryLstat(next);
    if (!stats || links.length > maxLinks) return undefined;
    if (!stats.isSymbolicLink()) {
      path = next;
      continue;
    }
    const target = readlinkSync(next);
    links.push([next, target]);
    ahead.unshift(...target.split('/'));
    if (target.startsWith('/')) path = '/';
  }
  return { path, links };
}
