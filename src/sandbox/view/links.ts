// Follows a chain of symbolic links.
import { readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { tryLstat } from '../paths.js';

export interface Chain {
  /** Where it ends, with no link in it. */
  path: string;
  /** Each link on the way, with its target as written. */
  links: [path: string, target: string][];
}

const maxLinks = 40;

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
