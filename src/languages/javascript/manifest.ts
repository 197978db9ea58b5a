// Reads the package.json files around a source file.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '../package-files.js';
import { asTable, parseJson } from '../parsed-data.js';
import { joinPath, listAncestors } from '../paths.js';
import { readDenoConfig } from './deno-config.js';

/** A package.json. One that does not parse counts as empty, since it may be half typed. */
export interface PackageManifest {
  dir: string;
  data: Record<string, unknown>;
  /** The deno.json beside it, or in its place. */
  deno?: Record<string, unknown>;
}

export function nearestPackage(root: string, file: string): string {
  // A package.json that only sets "type" for a folder starts no package.
  const isPackage = (dir: string) => {
    if (readDenoConfig(root, dir)) return true;
    const keys = Object.keys(readJson(root, dir, 'package.json'));
    return existsSync(join(root, dir, 'package.json')) && keys.join() !== 'type';
  };
  return listAncestors(joinPath(file, '..')).find(isPackage) ?? '';
}

/** The package's own, then those of the workspaces around it. */
export function readManifests(root: string, dir: string): PackageManifest[] {
  return listAncestors(dir)
    .map((folder) => ({
      dir: folder,
      data: readJson(root, folder, 'package.json'),
      deno: readDenoConfig(root, folder),
    }))
    .filter((found) => found.dir === dir || found.deno || existsSync(join(root, found.dir, 'package.json')));
}

export function declares({ data }: PackageManifest, name: string): boolean {
  const groups = [data.dependencies, data.devDependencies, data.optionalDependencies];
  return groups.some((group) => Object.hasOwn(asTable(group), name));
}

export function isModulePackage(root: string, file: string): boolean {
  const dir = listAncestors(joinPath(file, '..')).find((folder) =>
    existsSync(join(root, folder, 'package.json')),
  );
  return readJson(root, dir ?? '', 'package.json').type === 'module';
}

export function readJson(...path: string[]): Record<string, unknown> {
  return parseJson(readText(...path) ?? '{}');
}
