// The sandbox's settings, from the user's own environment.
import { homedir, totalmem } from 'node:os';
import { delimiter, isAbsolute, join } from 'node:path';
import type { Variables } from '../contracts/project.js';
import { GhostError } from '../project/error.js';

export const megabyte = 1024 * 1024;

export interface Settings {
  home: string;
  /** The user's whole environment, which says where their grants are. No process gets it. */
  userVariables: Variables;
  /** Paths that the user asked to show. */
  read: string[];
  /** The user's variables that the processes get. */
  passed: Record<string, string>;
  searchPath: string[];
  memoryBytes: number;
  /** For all that one process tree writes. */
  diskBytes: number;
  outputBytes: number;
  processes: number;
}

export function readSettings(variables: Variables): Settings {
  const home = variables.HOME && isAbsolute(variables.HOME) ? variables.HOME : homedir();
  const defaultMemory = Math.floor(Math.min(4096, totalmem() / megabyte / 2));
  return {
    home,
    userVariables: variables,
    read: readPaths(variables, home),
    passed: passedVariables(variables),
    searchPath: (variables.PATH ?? '').split(delimiter).filter(isAbsolute),
    memoryBytes: wholeNumber(variables, 'GHOST_SANDBOX_MEMORY_MB', defaultMemory) * megabyte,
    diskBytes: wholeNumber(variables, 'GHOST_SANDBOX_DISK_MB', 1024) * megabyte,
    outputBytes: wholeNumber(variables, 'GHOST_SANDBOX_OUTPUT_MB', 32) * megabyte,
    processes: wholeNumber(variables, 'GHOST_SANDBOX_PROCESSES', 256),
  };
}

function readPaths(variables: Variables, home: string): string[] {
  const paths = (variables.GHOST_SANDBOX_READ ?? '').split(delimiter).filter(Boolean);
  return paths.map((path) => {
    if (path === '~' || path.startsWith('~/')) return join(home, path.slice(1));
    if (isAbsolute(path)) return path;
    throw new GhostError(
      'config',
      `GHOST_SANDBOX_READ holds the relative path ${JSON.stringify(path)}.\n` +
        `Give absolute paths, separated by "${delimiter}".`,
    );
  });
}

export function passedVariables(variables: Variables): Record<string, string> {
  const names = ['TZ', ...(variables.GHOST_SANDBOX_ENV ?? '').split(/[\s,:]+/)];
  return Object.fromEntries(
    names.flatMap((name) => (typeof variables[name] === 'string' ? [[name, variables[name]]] : [])),
  );
}

function wholeNumber(variables: Variables, name: string, fallback: number): number {
  const text = variables[name]?.trim();
  if (!text) return fallback;
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new GhostError(
    'config',
    `${name} is ${JSON.stringify(text)}.\nSet it to a whole number above 0, or unset it to get ${fallback}.`,
  );
}
