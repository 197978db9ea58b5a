import { join } from 'node:path';
import type { Box, Command } from '../../contracts/sandbox.js';
import type { Placement, Toolchain } from '../../contracts/toolchain.js';
import { readTypeScriptSettings } from '../../languages/javascript/tsconfig.js';
import { shipped } from '../../project/shipped.js';
import { programCommand } from '../worker/command.js';
import { hasRuntime } from './runtime.js';

/** Node cannot move a descriptor. The requests go to 4, so that project code finds its standard input empty. */
const redirect = ['/bin/sh', '-c', 'exec "$@" 4<&0 </dev/null >/dev/null', 'ghost'];

export function workerCommand(
  box: Box,
  toolchain: Toolchain,
  placement: Placement,
  options?: { warm: boolean },
): Command {
  if (hasRuntime(toolchain)) {
    const { name, home, scriptArguments } = toolchain.runtime;
    const argv = [
      ...(name === 'deno' ? ['/bin/sh', workerFile('through-pipes.sh')] : redirect),
      toolchain.programIn(box),
      ...scriptArguments(workerFile('runtime-main.js')),
    ];
    return { ...programCommand(argv, box, toolchain, placement), cwd: join(box.root, home) };
  }
  const program = [toolchain.interpreter, '--no-warnings', workerFile('main.js')];
  const { aliases = [], leavesJsx = true } = readTypeScriptSettings(box.root, toolchain.packageDir) ?? {};
  const settings = { ...placement, resident: options?.warm, aliases, leavesJsx };
  return programCommand([...redirect, ...program], box, toolchain, settings);
}

function workerFile(name: string): string {
  return shipped(`runners/node/worker/${name}`);
}
