import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { scratchFolder } from './installed.js';

export interface Package {
  registry: 'npm' | 'pypi';
  /** With its version. */
  name: string;
}

/** The package's published files as a project, with its dependencies. None of its scripts is run. */
export async function fetchPackage({ registry, name }: Package): Promise<string> {
  const root = scratchFolder('package');
  if (registry === 'pypi') {
    await execa('python3', [
      '-m',
      'pip',
      'install',
      '--only-binary',
      ':all:',
      '--no-compile',
      '--target',
      root,
      name,
    ]);
    return root;
  }
  await execa('npm', ['pack', name], { cwd: root });
  await execa('tar', ['xzf', readdirSync(root)[0] ?? '', '--no-same-owner'], { cwd: root });
  const folder = join(root, 'package');
  await execa('npm', ['pkg', 'delete', 'devDependencies', 'scripts'], { cwd: folder });
  await execa('npm', ['install', '--ignore-scripts'], { cwd: folder });
  return folder;
}
