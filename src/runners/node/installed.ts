import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readJson } from '../../languages/javascript/manifest.js';
import { asStrings } from '../../languages/parsed-data.js';
import { listAncestors } from '../../languages/paths.js';

/** The folder of an installed package, as Node would find it from `folder`. */
export function installedPackage(folder: string, name: string): string | undefined {
  return listAncestors(folder)
    .map((above) => join(above, 'node_modules', name))
    .find((path) => existsSync(join(path, 'package.json')));
}

export function readVersion(folder: string): string {
  return /^\d[\w.-]{0,40}/.exec(asStrings(readJson(folder, 'package.json').version)[0] ?? '')?.[0] ?? '';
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
  const locks = listAncestors(dir).flatMap((folder) =>
    Object.entries(lockFiles).filter(([name]) => existsSync(join(root, folder, name))),
  );
  return locks[0]?.[1] ?? 'npm';
}
