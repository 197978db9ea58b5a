// Formats a test file with rustfmt.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { HouseStyle } from '../../contracts/runner.js';
import { readManifest } from '../../languages/rust/crate/manifest.js';
import { formatFile } from '../run-tool.js';

export const houseStyle: HouseStyle = {
  async format(runEnvironment, path, text) {
    const { interpreter, packageDir } = runEnvironment.toolchain;
    const rustfmt = join(dirname(interpreter), 'rustfmt');
    const edition = readManifest(runEnvironment.project.root, packageDir)?.edition;
    if (!edition || !existsSync(rustfmt)) return text;
    const tool = { argv: [rustfmt, '--edition', edition], folder: packageDir, readable: [rustfmt] };
    return formatFile([tool], runEnvironment, path, text);
  },
  // Every run compiles the file.
  typeErrors: async () => [],
};
