// Builds the command line and the environment of a confined process.
import { dirname, isAbsolute } from 'node:path';
import type { Command } from '../../contracts/sandbox.js';
import type { BoxPlan, Confinement } from '../back-end.js';
import { findTool, isWithin, systemPath } from '../paths.js';

const enterFolder = 'cd "$1" && shift && unset OLDPWD && exec "$@"';
const removeFiles = 'while [ "$1" != -- ]; do rm -f -- "$1"; shift; done; shift; exec "$@"';
/** Desktop Linux shares the cores out among sessions first, and `nice` counts only within one. */
const lowerSession = process.platform === 'linux' ? '{ echo 10 >/proc/self/autogroup; } 2>/dev/null; ' : '';

/**
 * What runs once confined. The command's variables and folder come from the project, so they take effect
 * only here: outside, an `LD_PRELOAD` among them would load into the sandbox's own tools.
 */
export function commandLine(command: Command, plan: BoxPlan, background: boolean): string[] {
  const variables = Object.entries({
    PATH: searchPath(command, plan),
    ...command.env,
    ...plan.variables,
  });
  return [
    ...['/bin/sh', '-c', `${background ? lowerSession : ''}${enterFolder}`, 'ghost', command.cwd],
    ...['env', '--', ...variables.map(([name, value]) => `${name}=${value}`)],
    // Always there, because `env` would take a program with `=` in its path for a variable.
    ...[findTool('nice') ?? 'nice', '-n', background ? '10' : '0', command.file, ...command.args],
  ];
}

/** Runs `command` once these files are gone from the box's view. A lower layer of an overlay cannot take one away. */
export function withoutFiles(paths: string[], command: string[]): string[] {
  if (paths.length === 0) return command;
  return ['/bin/sh', '-c', removeFiles, 'ghost', ...paths, '--', ...command];
}

export function scrubbedEnvironment(
  { settings }: BoxPlan,
  { home, temporary }: Confinement,
): Record<string, string> {
  return {
    HOME: home,
    TMPDIR: temporary,
    LANG: process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8',
    ...settings.passed,
    PATH: systemPath.join(':'),
  };
}

function searchPath(command: Command, { settings, shown, root }: BoxPlan): string {
  const usable = settings.searchPath.filter((folder) =>
    [root, ...shown.paths].some((path) => isWithin(folder, path)),
  );
  const own = [command.file, process.execPath].filter(isAbsolute).map(dirname);
  const folders = [...own, ...usable, ...systemPath].filter((folder) => !folder.includes(':'));
  return settings.passed.PATH ?? [...new Set(folders)].join(':');
}
