// Chooses between Prettier and Biome, as the project has set them up.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ts } from 'ts-morph';
import { declares, readJson } from '../../../languages/javascript/manifest.js';
import { listFolderNames, readText } from '../../../languages/package-files.js';
import { pickValue } from '../../../languages/parsed-data.js';
import { joinPath } from '../../../languages/paths.js';
import { ancestorFolders } from '../../../project/folders.js';
import { type ProjectTool, toPathArgument } from '../../run-tool.js';
import { findPackageTool } from './program.js';

const prettierPackage = { name: 'prettier', command: 'prettier' };
const biomePackage = { name: '@biomejs/biome', command: 'biome' };
const prettierFile = /^(?:\.prettierrc(?:\.\w+)?|prettier\.config\.\w+)$/;
const biomeFile = /^\.?biome\.jsonc?$/;

/** In the order in which they run. Of two formatters, the one that is configured nearer to the file has the say. */
export function findFormatters(root: string, path: string): ProjectTool[] {
  const folders = ancestorFolders(path);
  const configuring = (file: RegExp, key?: string) =>
    folders.find(
      (dir) =>
        listFolderNames(root, dir).some((name) => file.test(name)) ||
        (key && readJson(root, dir, 'package.json')[key]),
    );
  const depending = (name: string) =>
    folders.find((dir) => declares({ dir, data: readJson(root, dir, 'package.json') }, name));

  const prettierConfig = configuring(prettierFile, 'prettier');
  const biomeConfig = configuring(biomeFile);
  const prettierHome = prettierConfig ?? depending(prettierPackage.name);
  const biomeHome = biomeConfig ?? depending(biomePackage.name);
  const byPrettier = prettierHome === undefined ? [] : prettier(root, path, prettierHome);
  if (biomeHome === undefined || (prettierConfig?.length ?? -1) > (biomeConfig?.length ?? -1))
    return byPrettier;
  return [...biome(root, path, biomeHome), ...(leavesFormatting(root, biomeHome) ? byPrettier : [])];
}

function prettier(root: string, path: string, folder: string): ProjectTool[] {
  const program = findPackageTool(root, prettierPackage, { path, folder });
  if (!program) return [];
  const present = (name: string) =>
    ancestorFolders(path)
      .map((dir) => joinPath(dir, name))
      .filter((file) => existsSync(join(root, file)));
  // Before version 3 it takes one ignore file, and does not read git's.
  const ignoreFiles =
    program.major < 3
      ? present('.prettierignore').slice(0, 1)
      : ['.prettierignore', '.gitignore'].flatMap(present);
  const flags = ignoreFiles.map((file) => `--ignore-path=${toPathArgument(folder, file)}`);
  return [{ ...program, argv: [...program.argv, ...flags, '--write'] }];
}

/** `check` also sorts the imports, where the project has that on. */
function biome(root: string, path: string, folder: string): ProjectTool[] {
  const program = findPackageTool(root, biomePackage, { path, folder });
  if (!program) return [];
  return [{ ...program, argv: [...program.argv, 'check', '--write', '--linter-enabled=false'] }];
}

function leavesFormatting(root: string, folder: string): boolean {
  const name = listFolderNames(root, folder).find((each) => biomeFile.test(each)) ?? 'biome.json';
  const { config } = ts.parseConfigFileTextToJson(name, readText(root, folder, name) ?? '');
  const forJavaScript = pickValue(config, 'javascript', 'formatter', 'enabled');
  return (forJavaScript ?? pickValue(config, 'formatter', 'enabled')) === false;
}
