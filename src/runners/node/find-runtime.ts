// Finds the program of a runtime, such as Bun or Deno.
import { statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, delimiter, dirname, isAbsolute, join } from 'node:path';
import type { Project } from '../../contracts/project.js';
import { listFolderNames, realPath } from '../../languages/package-files.js';
import { GhostError } from '../../project/error.js';
import { installedPackage } from './installed.js';

/** Anything smaller is a script that starts the real program, or stands where an install script would put it. */
const leastBytes = 1024 * 1024;

/** Where a runtime's installer and its npm package put the program. */
export interface RuntimeInstaller {
  /** Names the installer's folder, which is otherwise `folder` in the user's home. */
  variable: string;
  folder: string;
  /** Of the npm packages that hold the program for each platform. */
  scope: string;
  inPackage: string;
}

/** The project's own copy from npm, or the one on the `PATH`, or the one where its installer puts it. */
export function findRuntime(
  { root, variables: { user } }: Project,
  dir: string,
  runtime: { name: string; installer: RuntimeInstaller },
): string {
  const { name } = runtime;
  const { variable, folder } = runtime.installer;
  const own = installedPackage(join(root, dir), name);
  const folders = [
    ...(user.PATH ?? '').split(delimiter),
    join(user[variable] ?? join(user.HOME ?? homedir(), folder), 'bin'),
  ].filter(isAbsolute);
  const program = [
    ...(own ? inNpmPackage(realPath(own) ?? own, runtime.installer) : []),
    ...folders
      .flatMap((each) => realPath(join(each, name)) ?? [])
      .flatMap((path) => {
        const installed = new RegExp(`^.*/node_modules/${name}(?=/)`).exec(path)?.[0];
        return installed ? inNpmPackage(installed, runtime.installer) : [path];
      }),
  ].find((path) => basename(path).startsWith(name) && isProgram(path));
  if (program) return realPath(program) ?? program;
  throw new GhostError(
    'no-runner',
    `The tests${dir ? ` in ${dir}` : ''} run on ${name}, which is not installed.\n` +
      `Install it, as with \`npm install -g ${name}\`, or put its own folder, and not a version manager's shim, on the PATH.`,
  );
}

/** The install script moves or copies the program out of the package for this platform, if it is let run. */
function inNpmPackage(folder: string, { scope, inPackage }: RuntimeInstaller): string[] {
  const platforms = [join(folder, 'node_modules', scope), join(dirname(folder), scope)].flatMap((store) =>
    listFolderNames(store)
      .filter((entry) => entry.includes(`${process.platform}-`))
      .map((entry) => join(store, entry, inPackage)),
  );
  return [join(folder, inPackage), join(folder, `${inPackage}.exe`), ...platforms];
}

function isProgram(path: string): boolean {
  try {
    const stats = statSync(path);
    return stats.isFile() && stats.size > leastBytes && (stats.mode & 0o111) !== 0;
  } catch {
    return false;
  }
}
