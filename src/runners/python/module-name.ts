// Finds the name by which a test imports a Python file.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { FileModel } from '../../contracts/code-model.js';
import { isInside, joinPath, listAncestors, relativePath } from '../../languages/paths.js';
import { GhostError } from '../../project/error.js';
import type { PythonPackage } from './package.js';

const keywords = new Set(
  `False None True and as assert async await break class continue def del elif else except finally for from
  global if import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/),
);

/** The name that imports a file, and the folder that must be on the import path for that. */
export interface ModuleName {
  name: string;
  root: string;
}

export function findModuleName(found: PythonPackage, source: FileModel): ModuleName {
  const { root } = found.project;
  const toNameParts = (folder: string) =>
    relativePath(folder, source.path)
      .replace(/(?:\/__init__)?\.py$/i, '')
      .split('/');
  const climbs = Math.max(
    0,
    ...source.imports.map(({ specifier }) => /^\.*/.exec(specifier)?.[0].length ?? 0),
  );
  const importable = listAncestors(joinPath(source.path, '..')).filter(
    (folder) => isInside(`/${found.dir}`, `/${folder}`) && toNameParts(folder).every(isIdentifier),
  );
  const deepEnough = importable.filter(
    (folder) => relativePath(folder, source.path).split('/').length > climbs,
  );
  const outsidePackages = deepEnough.filter((folder) => !existsSync(join(root, folder, '__init__.py')));
  const known = outsidePackages.filter((folder) => found.importRoots.includes(folder));
  const chosen =
    rootOfOwnImports(found, source, [...known, ...outsidePackages]) ??
    known[0] ??
    outsidePackages[0] ??
    deepEnough.at(-1) ??
    importable.at(-1);
  if (chosen === undefined || toNameParts(chosen).join() === '__init__') {
    throw new GhostError(
      'not-importable',
      `No import statement can name ${source.path}, so no test can reach it.\n` +
        'Give the file a name of letters, digits and underscores, inside a folder of the project.',
    );
  }
  return { name: toNameParts(chosen).join('.'), root: chosen };
}

/** A script that imports its neighbour by a bare name, or `app.models` from backend/app, shows where it is run from. */
function rootOfOwnImports(found: PythonPackage, source: FileModel, folders: string[]): string | undefined {
  const holds = (folder: string, name: string) =>
    [`${name}.py`, name].some((entry) => {
      const path = joinPath(folder, entry);
      return path !== source.path && existsSync(join(found.project.root, path));
    });
  const names = source.imports.map(({ specifier }) => specifier.split('.')[0] ?? '').filter(Boolean);
  return folders.find((folder) => names.some((name) => holds(folder, name)));
}

function isIdentifier(name: string): boolean {
  return /^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(name) && !keywords.has(name);
}
