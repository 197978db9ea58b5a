import type { HouseStyle } from '../../contract/house-style.js';
import { rewriteWith } from '../../house-style/run-tool.js';
import { formattersFor } from './formatters.js';
import { typeErrors } from './type-errors.js';

export const houseStyle: HouseStyle = {
  format: (workplace, path, text) =>
    rewriteWith(formattersFor(workplace.project.root, path), workplace, path, text),
  typeErrors,
};
