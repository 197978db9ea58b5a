// Finds an installed Python tool.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Project } from '../../../contracts/project.js';
import type { RunEnvironment } from '../../../contracts/runner.js';
import { realPath } from '../../../languages/package-files.js';
import { GhostError } from '../../../project/error.js';
import { searchPath } from '../../programs.js';
import type { ProjectTool } from '../../run-tool.js';
import { isEnvironment, readEnvironment } from '../installation.js';
import { resolveShim } from '../interpreter.js';

/** A command from the project's environment, or else from the PATH, to be started in `folder`. */
export function findPythonTool(
  { project, toolchain }: Pick<RunEnvironment, 'project' | 'toolchain'>,
  folder: string,
  name: string,
  ...args: string[]
): ProjectTool | undefined {
  for (const bin of [dirname(toolchain.interpreter), ...searchPath(project)]) {
    const found = resolveProgram(project, toolchain.packageDir, bin, name);
    if (!found) continue;
    return {
      argv: [found.file, ...args],
      folder,
      readable: found.readable,
      // With the project on the import path, a module of its own could stand in for one of the tool's.
      environment: (box) => ({ ...toolchain.environment(box), PYTHONPATH: '' }),
    };
  }
  return undefined;
}

/** pipx and uv give each tool an environment of its own, and pyenv hides it behind a shim. */
function resolveProgram(project: Project, packageDir: string, bin: string, name: string) {
  const entry = join(bin, name);
  if (!existsSync(entry)) return undefined;
  try {
    const behind = resolveShim(entry, join(project.root, packageDir), project.variables.user);
    const file = behind && realPath(join(dirname(behind), name));
    if (!file) return undefined;
    const prefix = dirname(dirname(file));
    const hasOwnPython = behind !== entry || isEnvironment(prefix);
    return { file, readable: [file, ...(hasOwnPython ? readEnvironment(prefix).readable : [])] };
  } catch (error) {
    if (error instanceof GhostError) return undefined;
    throw error;
  }
}
