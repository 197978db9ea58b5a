// Finds the user's own programs, and asks them about their installation.
import { accessSync, constants } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { execa } from 'execa';
import type { Project } from '../contracts/project.js';
import { realPath } from '../languages/package-files.js';
import { isInside, relativePath } from '../languages/paths.js';
import { GhostError } from '../project/error.js';

/** On the user's PATH, or in `folders`. Never the project's own, since it is asked questions outside the sandbox. */
export function findProgram(project: Project, name: string, folders: string[] = []): string | undefined {
  return keepOutsideProject(
    project,
    [...searchPath(project), ...folders].map((folder) => join(folder, name)),
  ).find(isExecutable);
}

export function missingProgram(name: string, remedy: string): GhostError {
  return new GhostError(
    'environment',
    `Ghost found no \`${name}\` on the PATH, so it cannot run these tests.\n${remedy}`,
  );
}

/** A program's path for a message: from the project's root, if it is the project's own. */
export function showPath(root: string, program: string): string {
  return isInside(root, program) ? relativePath(root, program) : program;
}

/** What a program says of its own installation. */
export async function askProgram(project: Project, program: string, args: string[]): Promise<string> {
  const { failed, stdout, stderr, shortMessage } = await runOutsideProject(project, program, args);
  if (!failed) return stdout || stderr;
  const cause = (stderr || shortMessage || '').split('\n').slice(0, 5).join('\n');
  throw new GhostError(
    'environment',
    `${program} does not work: ${cause}\nRepair its installation, or put another first on the PATH.`,
  );
}

/** Runs far from the project, so that no setting of the project's reaches the program. */
export function runOutsideProject(project: Project, program: string, args: string[], timeout = 30_000) {
  const PATH = keepOutsideProject(project, searchPath(project)).join(delimiter);
  const env = { ...project.variables.user, PATH };
  return execa(program, args, { cwd: '/', env, extendEnv: false, reject: false, timeout, stdin: 'ignore' });
}

/** The absolute folders of the user's PATH. */
export function searchPath({ variables }: Project): string[] {
  return (variables.user.PATH ?? '').split(delimiter).filter(isAbsolute);
}

export function keepOutsideProject({ root }: Project, paths: string[]): string[] {
  return paths.filter(
    (path) => isAbsolute(path) && [path, realPath(path) ?? root].every((form) => !isInside(root, form)),
  );
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
