// The formatters and the type checkers of a Python package.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { HouseStyle, RunEnvironment } from '../../../contracts/runner.js';
import { asStrings, pickValue, readToml } from '../../../languages/parsed-data.js';
import { relativePath } from '../../../languages/paths.js';
import { ancestorFolders } from '../../../project/folders.js';
import { formatFile, type ProjectTool } from '../../run-tool.js';
import { findHook, type Hook, readSections, searches, toolTable } from './config-files.js';
import { mypyErrors, readMypySettings } from './mypy.js';
import { findPythonTool } from './program.js';
import { pyrightErrors } from './pyright.js';

/** A tool that the project uses, by a configuration, a hook, or both. */
interface Use {
  folder: string;
  settings?: unknown;
  hook?: Hook;
}

const ruffFlags = ['--force-exclude', '--no-cache'];
/** ruff fixes only the rules that the project has on for the path: import order, and a missing `-> None`. */
const ruffFixes = ['check', '--fix-only', '--unsafe-fixes', '--fixable=I,ANN201'];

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

/** Of ruff, black and isort, those that the project has set up, in the order in which they run. */
function findFormatters(
  runEnvironment: Pick<RunEnvironment, 'project' | 'toolchain'>,
  path: string,
): ProjectTool[] {
  const { root } = runEnvironment.project;
  const findUse = (read: (root: string, folder: string) => unknown, ...ids: string[]): Use | undefined => {
    const hook = findHook(root, path, ...ids);
    const folder = ancestorFolders(path).find((each) => read(root, each));
    if (folder === undefined) return hook && { folder: '', hook };
    return { folder, settings: read(root, folder), hook };
  };
  const step = (use: Use | undefined, name: string, ...args: string[]) =>
    (use && use.hook?.applies !== false && findPythonTool(runEnvironment, use.folder, name, ...args)) || [];

  const ruff = findUse(ruffSettings, 'ruff-format');
  const black = findUse((_, folder) => toolTable(root, folder, 'black'), 'black', 'black-jupyter');
  const isort = findUse(isortSettings, 'isort');
  // Many projects lint with ruff and format with black.
  const prefersBlack = black && !ruff?.hook && (black.hook || !pickValue(ruff?.settings, 'format'));
  return [
    step(findUse(ruffSettings, 'ruff', 'ruff-check'), 'ruff', ...ruffFixes, ...ruffFlags),
    step(isort, 'isort', ...(isort?.hook?.args ?? []), '--filter-files'),
    prefersBlack
      ? step(excludes(black, path) ? undefined : black, 'black', ...(black.hook?.args ?? []))
      : step(ruff, 'ruff', 'format', ...(ruff?.hook?.args ?? []), ...ruffFlags),
  ].flat();
}

function ruffSettings(root: string, folder: string): unknown {
  const own = ['.ruff.toml', 'ruff.toml'].find((name) => existsSync(join(root, folder, name)));
  return own ? readToml(root, folder, own) : toolTable(root, folder, 'ruff');
}

function isortSettings(root: string, folder: string): unknown {
  const shared = ['setup.cfg', 'tox.ini'].map((name) => readSections(root, folder, name));
  return (
    existsSync(join(root, folder, '.isort.cfg')) ||
    (toolTable(root, folder, 'isort') ?? shared.some((file) => file.has('isort') || file.has('tool:isort')))
  );
}

/** black applies these only to the files that it finds by itself. */
function excludes({ folder, settings }: Use, path: string): boolean {
  const patterns = ['exclude', 'extend-exclude', 'extend_exclude'].map((key) => pickValue(settings, key));
  return asStrings(patterns)
    .map((pattern) => (pattern.includes('\n') ? `(?x)${pattern.replace('(?x)', '')}` : pattern))
    .some((pattern) => searches(pattern, `/${relativePath(folder, path)}`));
}
