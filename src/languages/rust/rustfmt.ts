import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { HouseStyle } from '../contract/house-style.js';
import { rewriteWith } from '../house-style/run-tool.js';
import { readManifest } from './crate/manifest.js';

export const houseStyle: HouseStyle = {
  async format(workplace, path, text) {
    const { interpreter, packageDir } = workplace.toolchain;
    const rustfmt = join(dirname(interpreter), 'rustfmt');
    const edition = readManifest(workplace.project.root, packageDir)?.edition;
    if (!edition || !existsSync(rustfmt)) return text;
    const tool = { argv: [rustfmt, '--edition', edition], folder: packageDir, readable: [rustfmt] };
    return rewriteWith([tool], workplace, path, text);
  },
  // Every run compiles the file.
  typeErrors: async () => [],
};
