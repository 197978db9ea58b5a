import type { HouseStyle } from '../../contract/house-style.js';
import { rewriteWith } from '../../house-style/run-tool.js';
import { formattersFor } from './formatters.js';
import { mypyErrors } from './mypy.js';
import { mypySettingsFor } from './mypy-settings.js';
import { pyrightErrors } from './pyright.js';

export const houseStyle: HouseStyle = {
  async format(workplace, path, text) {
    const typed = mypySettingsFor(workplace.project.root, path)?.demandsTypes
      ? (await import('./return-types.js')).withReturnTypes(text)
      : text;
    return rewriteWith(formattersFor(workplace, path), workplace, path, typed);
  },
  async typeErrors(workplace, path, text) {
    const found = await Promise.all([mypyErrors, pyrightErrors].map((check) => check(workplace, path, text)));
    return found.flat().sort((a, b) => a.line - b.line);
  },
};
