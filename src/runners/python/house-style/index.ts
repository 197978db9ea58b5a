import type { HouseStyle } from '../../../contracts/house-style.js';
import { rewriteWith } from '../../run-tool.js';
import { formattersFor } from './formatters.js';
import { mypyErrors } from './mypy.js';
import { mypySettingsFor } from './mypy-settings.js';
import { pyrightErrors } from './pyright.js';

export const houseStyle: HouseStyle = {
  async format(runEnvironment, path, text) {
    const typed = mypySettingsFor(runEnvironment.project.root, path)?.demandsTypes
      ? (await import('../../../languages/python/tests/return-types.js')).withReturnTypes(text)
      : text;
    return rewriteWith(formattersFor(runEnvironment, path), runEnvironment, path, typed);
  },
  async typeErrors(runEnvironment, path, text) {
    const found = await Promise.all(
      [mypyErrors, pyrightErrors].map((check) => check(runEnvironment, path, text)),
    );
    return found.flat().sort((a, b) => a.line - b.line);
  },
};
