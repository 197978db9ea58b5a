import type { HouseStyle } from '../../contract/house-style.js';
import type { Toolchain } from '../../contract/toolchain.js';
import { rewriteWith } from '../../house-style/run-tool.js';
import { hasRuntime, type RuntimeToolchain } from '../runtime.js';
import { denoFormatters, denoTypeErrors } from './deno.js';
import { formattersFor } from './formatters.js';
import { typeErrors } from './type-errors.js';

export const houseStyle: HouseStyle = {
  format(workplace, path, text) {
    const { project, toolchain } = workplace;
    const installed = formattersFor(project.root, path);
    const tools =
      installed.length === 0 && isDeno(toolchain) ? denoFormatters(project.root, toolchain, path) : installed;
    return rewriteWith(tools, workplace, path, text);
  },
  typeErrors: (workplace, path, text) =>
    isDeno(workplace.toolchain)
      ? denoTypeErrors(workplace, workplace.toolchain, path, text)
      : typeErrors(workplace, path, text),
};

function isDeno(toolchain: Toolchain): toolchain is RuntimeToolchain {
  return hasRuntime(toolchain) && toolchain.runtime.name === 'deno';
}
