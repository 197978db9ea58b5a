// What Ghost must know of a server to start it by name, as in `use = "postgresql"`, and how it finds the program.
import { existsSync } from 'node:fs';
import { basename, delimiter, dirname, isAbsolute, join } from 'node:path';
import type { Variables } from '../contracts/project.js';
import { readFolder } from '../project/folders.js';
import { systemPath, tryRealPath } from '../sandbox/paths.js';
import type { Server } from './protocol.js';

/** What the tests may log in with. */
export interface Accounts {
  users: string[];
  databases: string[];
  password?: string;
}

export interface ServiceKind {
  title: string;
  port: number;
  /** For a URL that Ghost makes up. */
  defaults: { scheme: string; user?: string; database?: string };
  /** Matches the part of its URLs before `://`. */
  schemes: RegExp;
  /** The variables in which applications usually keep each setting, the likeliest first. */
  variables: Record<'url' | 'host' | 'port' | 'user' | 'password' | 'database', string[]>;
  /** What a compose file usually calls it. */
  hostNames: string[];
  /** What its client libraries take as defaults. */
  clientVariables(address: { port: number; user?: string; database?: string }): Record<string, string>;
  /** Throws if it is not installed. `readable` is what the sandbox must show for it. */
  describe(port: number, accounts: Accounts, user: Variables): { server: Server; readable: string[] };
}

/**
 * Looks on the user's PATH, in the active conda environment, and then in `usualFolders`. Nothing that is found here
 * runs outside the sandbox.
 */
export function findProgram(names: string[], user: Variables, usualFolders: string[]): string | undefined {
  const conda = user.CONDA_PREFIX ? [join(user.CONDA_PREFIX, 'bin')] : [];
  const folders = [...(user.PATH ?? '').split(delimiter), ...conda, ...usualFolders, ...systemPath];
  for (const folder of folders.filter(isAbsolute)) {
    for (const name of names) {
      const real = tryRealPath(join(folder, name));
      // Debian's redis-server is a link to a program that goes by the name under which it is called.
      if (real) return basename(real) === name ? real : join(folder, name);
    }
  }
  return undefined;
}

/** Such as /usr/lib/postgresql/17 and /usr/lib/postgresql/9.6, the newest first. */
export function numberedFolders(parent: string, prefix: string): string[] {
  const parseVersion = (name: string) => Number.parseFloat(name.slice(prefix.length));
  return readFolder(parent)
    .map(({ name }) => name)
    .filter((name) => name.startsWith(prefix) && parseVersion(name) > 0)
    .sort((a, b) => parseVersion(b) - parseVersion(a))
    .map((name) => join(parent, name));
}

/** What the program needs of the folder in which it is installed, which may be as wide as ~/.local. */
export function listInstallation(program: string, packageName: string): string[] {
  const prefix = dirname(dirname(program));
  if (existsSync(join(prefix, 'conda-meta'))) return [prefix];
  const ownShare = existsSync(join(prefix, 'share', 'postgres.bki')) ? 'share' : join('share', packageName);
  return [program, ...['bin', 'lib', 'lib64', ownShare].map((folder) => join(prefix, folder))];
}
