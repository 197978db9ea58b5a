// Formats a test file with gofmt.
import { dirname, join } from 'node:path';
import type { HouseStyle } from '../../contracts/runner.js';
import { formatFile } from '../run-tool.js';

export const houseStyle: HouseStyle = {
  format(runEnvironment, path, text) {
    const gofmt = { argv: [join(dirname(runEnvironment.toolchain.interpreter), 'gofmt'), '-w'], folder: '' };
    return formatFile([gofmt], runEnvironment, path, text);
  },
  // Every run compiles the file.
  typeErrors: async () => [],
};
