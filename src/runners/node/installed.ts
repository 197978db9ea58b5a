// Finds installed npm packages, and the tool that installs them.

import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { readJson } from '../../languages/javascript/manifest.js';
import { asStrings } from '../../languages/parsed-data.js';
import { listAncestors } from '../../languages/paths.js';
import { GhostError } from '../../project/error.js';
import { ghostRoot } from '../../project/shipped.js';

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

export function ghostDependency(name: string): string {
  const found = installedPackage(resolve(ghostRoot), name);
  if (!found)
    throw new GhostError('no-runner', `Ghost's own copy of ${name} is missing.\nInstall Ghost again.`);
  return found;
}

export function installedRunner(root: string, home: string, name: string): string {
  const found = installedPackage(join(root, home), name);
  if (found) return found;
  const place = home ? ` in ${home}` : '';
  const tool = packageTool(root, home);
  throw new GhostError(
    'no-runner',
    existsSync(join(root, '.pnp.cjs'))
      ? `Ghost cannot load ${name} through Yarn Plug'n'Play.\nSet \`nodeLinker: node-modules\` in .yarnrc.yml, and run \`yarn install\`.`
      : `The tests${place} run on ${name}, which is not installed.\nRun \`${tool} install\`, or \`${tool} add -D ${name}\` if package.json does not list it.`,
  );
}
