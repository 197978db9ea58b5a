// The formatter and the type checker of an npm package.
import type { HouseStyle } from '../../../contracts/runner.js';
import { formatFile } from '../../run-tool.js';
import { findFormatters } from './formatters.js';
import { typeErrors } from './type-errors.js';

export const houseStyle: HouseStyle = {
  format: (runEnvironment, path, text) =>
    formatFile(findFormatters(runEnvironment.project.root, path), runEnvironment, path, text),
  typeErrors,
};
