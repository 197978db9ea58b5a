import { dirname, join } from 'node:path';
import type { HouseStyle } from '../contract/house-style.js';
import { rewriteWith } from '../house-style/run-tool.js';

export const houseStyle: HouseStyle = {
  format(workplace, path, text) {
    const gofmt = { argv: [join(dirname(workplace.toolchain.interpreter), 'gofmt'), '-w'], folder: '' };
    return rewriteWith([gofmt], workplace, path, text);
  },
  // Every run compiles the file.
  typeErrors: async () => [],
};
