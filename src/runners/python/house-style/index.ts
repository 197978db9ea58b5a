// The formatters and the type checkers of a Python package.
import type { HouseStyle } from '../../../contracts/runner.js';
import { formatFile } from '../../run-tool.js';
import { findFormatters } from './formatters.js';
import { mypyErrors } from './mypy.js';
import { readMypySettings } from './mypy-settings.js';
import { pyrightErrors } from './pyright.js';

export const houseStyle: HouseStyle = {
  async format(runEnvironment, path, text) {
    const typed = readMypySettings(runEnvironment.project.root, path)?.demandsTypes
      ? (await import('../../../languages/python/tests/return-types.js')).withReturnTypes(text)
      : text;
    return formatFile(findFormatters(runEnvironment, path), runEnvironment, path, typed);
  },
  async typeErrors(runEnvironment, path, text) {
    const found = await Promise.all(
      [mypyErrors, pyrightErrors].map((check) => check(runEnvironment, path, text)),
    );
    return found.flat().sort((a, b) => a.line - b.line);
  },
};
