// Starts Python programs in the sandbox, with the package's code on the import path.

import { delimiter, join } from 'node:path';
import type { Toolchain } from '../../contracts/runner.js';
import type { Box, Command } from '../../contracts/sandbox.js';
import type { Placement } from '../../contracts/test-syntax.js';
import { shipped } from '../../project/shipped.js';
import type { RunnerProgram } from '../process/process-runner.js';
import { programCommand } from '../worker/protocol.js';
import type { PythonPackage } from './package.js';

export function environment(found: PythonPackage, box: Box): Record<string, string> {
  const { importRoots, installation } = found;
  const roots = importRoots.map((folder) => join(box.root, folder));
  return {
    PYTHONPATH: [shipped('runners/python/startup'), ...roots].join(delimiter),
    PYTHONDONTWRITEBYTECODE: '1',
    PYTHONUTF8: '1',
    GHOST_PROJECT_ROOT: box.root,
    ...djangoVariables(found, box),
    ...(installation.userBase ? { PYTHONUSERBASE: installation.userBase } : {}),
  };
}

function djangoVariables({ django, framework }: PythonPackage, box: Box): Record<string, string> {
  if (!django) return {};
  const { manage, testSettings, usualSettings } = django;
  // The variable would overrule a manage.py that chooses other settings for its tests.
  const usesManage = manage !== undefined && framework === 'unittest';
  const settings = usesManage ? testSettings : (testSettings ?? usualSettings);
  return {
    ...(settings && { DJANGO_SETTINGS_MODULE: settings }),
    ...(usesManage && { GHOST_DJANGO_MANAGE: join(box.root, manage) }),
  };
}

/** `program`, under src/, takes the report's path, then the files or `--warm`, then `further`. */
export function pythonCommands(
  found: PythonPackage,
  program: string,
  further: (box: Box) => string[] = () => [],
): Pick<RunnerProgram, 'command' | 'warmCommand'> {
  const start = (box: Box, args: string[]): Command => ({
    file: found.installation.interpreter,
    args: [shipped('runners/python/sandboxed/ghost_start.py'), shipped(program), ...args, ...further(box)],
    cwd: join(box.root, found.dir),
    env: environment(found, box),
  });
  return {
    command: (box, files, report) => start(box, [report, ...files.map((file) => join(box.root, file))]),
    warmCommand: (box, report) => start(box, [report, '--warm']),
  };
}

export function workerCommand(
  box: Box,
  toolchain: Toolchain,
  placement: Placement,
  options?: { warm: boolean },
): Command {
  const program = [
    toolchain.interpreter,
    shipped('runners/python/probes/boot.py'),
    ...(options?.warm ? ['--warm', box.scratch] : []),
  ];
  const command = programCommand(program, box, toolchain, placement);
  // Two workers must agree on the order of a set. The gate tries other seeds.
  return { ...command, env: { ...command.env, PYTHONHASHSEED: '0' } };
}

export function watchEnvironment(box: Box, toolchain: Toolchain): Record<string, string> {
  const folders = [shipped('runners/python/probes/startup'), toolchain.environment(box).PYTHONPATH];
  return { PYTHONPATH: folders.filter(Boolean).join(delimiter), GHOST_PROJECT_ROOT: box.root };
}
