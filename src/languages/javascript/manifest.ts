// Reads the package.json files around a source file.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '../package-files.js';
import { parseJson, stringsOf, tableOf } from '../parsed-data.js';
import { joinPath, upwardFrom } from '../paths.js';
import { readDenoConfig } from './deno-config.js';

/** A package.json. One that does not parse counts as empty, since it may be half typed. */
export interface Manifest {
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
  return upwardFrom(joinPath(file, '..')).find(isPackage) ?? '';
}

/** The package's own, then those of the workspaces around it. */
export function manifestsFrom(root: string, dir: string): Manifest[] {
  return upwardFrom(dir)
    .map((folder) => ({
      dir: folder,
      data: readJson(root, folder, 'package.json'),
      deno: readDenoConfig(root, folder),
    }))
    .filter((found) => found.dir === dir || found.deno || existsSync(join(root, found.dir, 'package.json')));
}

export function declares({ data }: Manifest, name: string): boolean {
  const groups = [data.dependencies, data.devDependencies, data.optionalDependencies];
  return groups.some((group) => Object.hasOwn(tableOf(group), name));
}

/** The folder of an installed package, as Node would find it from `folder`. */
export function installedPackage(folder: string, name: string): string | undefined {
  return upwardFrom(folder)
    .map((above) => join(above, 'node_modules', name))
    .find((path) => existsSync(join(path, 'package.json')));
}

export function versionOf(folder: string): string {
  return /^\d[\w.-]{0,40}/.exec(stringsOf(readJson(folder, 'package.json').version)[0] ?? '')?.[0] ?? '';
}

export function isModulePackage(root: string, file: string): boolean {
  const dir = upwardFrom(joinPath(file, '..')).find((folder) =>
    existsSync(join(root, folder, 'package.json')),
  );
  return readJson(root, dir ?? '', 'package.json').type === 'module';
}

const lockFiles: Record<string, string> = {
  'pnpm-lock.yaml': 'pnpm',
  'yarn.lock': 'yarn',
  'bun.lock': 'bun',
  'bun.lockb': 'bun',
  'package-lock.json': 'npm',
  'deno.lock': 'deno',
};

export function packageTool(root: string, dir: string): string {
  const locks = upwardFrom(dir).flatMap((folder) =>
    Object.entries(lockFiles).filter(([name]) => existsSync(join(root, folder, name))),
  );
  return locks[0]?.[1] ?? 'npm';
}

export function readJson(...path: string[]): Record<string, unknown> {
  return parseJson(readText(...path) ?? '{}');
}
