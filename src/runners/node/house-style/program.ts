// Finds the command of an installed npm package.
import { join } from 'node:path';
import { readJson } from '../../../languages/javascript/manifest.js';
import { asStrings, pickValue } from '../../../languages/parsed-data.js';
import { isInside, relativePath } from '../../../languages/paths.js';
import type { ProjectTool } from '../../run-tool.js';
import { installedPackage, readVersion } from '../installed.js';

/** A command of the package that `path` would import under this name, to be started in `folder`. */
export function findPackageTool(
  root: string,
  { name, command }: { name: string; command: string },
  { path, folder }: { path: string; folder: string },
): (ProjectTool & { major: number }) | undefined {
  const installed = installedPackage(join(root, path, '..'), name);
  if (!installed) return undefined;
  const { bin } = readJson(installed, 'package.json');
  const [script] = asStrings([bin, pickValue(bin, command)]);
  if (!script) return undefined;
  const file = join(installed, script);
  // A box may have the project at another place.
  const way = isInside(root, file) ? `./${relativePath(join(root, folder), file)}` : file;
  return { argv: [process.execPath, way], folder, major: Number.parseInt(readVersion(installed), 10) };
}
