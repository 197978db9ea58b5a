// Finds the user's own programs, and asks them about their installation.
import { accessSync, constants } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { execa } from 'execa';
import type { Project } from '../contracts/project.js';
import { realPath } from '../languages/package-files.js';
import { isInside } from '../languages/paths.js';
import { GhostError } from '../project/error.js';

const answerLimitMs = 30_000;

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

/** What a program says of its own installation. It runs far from the project, so that no setting of the project's reaches it. */
export async function askProgram(project: Project, program: string, args: string[]): Promise<string> {
  const env = {
    ...project.variables.user,
    PATH: keepOutsideProject(project, searchPath(project)).join(delimiter),
  };
  const options = {
    cwd: '/',
    env,
    extendEnv: false,
    reject: false,
    timeout: answerLimitMs,
    stdin: 'ignore',
  } as const;
  const { failed, stdout, stderr, shortMessage } = await execa(program, args, options);
  if (!failed) return stdout || stderr;
  const cause = (stderr || shortMessage || '').split('\n').slice(0, 5).join('\n');
  throw new GhostError(
    'environment',
    `${program} does not work: ${cause}\nRepair its installation, or put another first on the PATH.`,
  );
}

const searchPath = ({ variables }: Project): string[] => (variables.user.PATH ?? '').split(delimiter);

function keepOutsideProject({ root }: Project, paths: string[]): string[] {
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
