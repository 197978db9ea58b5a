import type { HouseStyle } from '../../../contracts/house-style.js';
import type { Toolchain } from '../../../contracts/toolchain.js';
import { rewriteWith } from '../../run-tool.js';
import { hasRuntime, type RuntimeToolchain } from '../runtime.js';
import { denoFormatters, denoTypeErrors } from './deno.js';
import { formattersFor } from './formatters.js';
import { typeErrors } from './type-errors.js';

export const houseStyle: HouseStyle = {
  format(runEnvironment, path, text) {
    const { project, toolchain } = runEnvironment;
    const installed = formattersFor(project.root, path);
    const tools =
      installed.length === 0 && isDeno(toolchain) ? denoFormatters(project.root, toolchain, path) : installed;
    return rewriteWith(tools, runEnvironment, path, text);
  },
  typeErrors: (runEnvironment, path, text) =>
    isDeno(runEnvironment.toolchain)
      ? denoTypeErrors(runEnvironment, runEnvironment.toolchain, path, text)
      : typeErrors(runEnvironment, path, text),
};

function isDeno(toolchain: Toolchain): toolchain is RuntimeToolchain {
  return hasRuntime(toolchain) && toolchain.runtime.name === 'deno';
}
