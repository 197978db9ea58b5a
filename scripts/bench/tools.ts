import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';

export const toolsHome = fileURLToPath(new URL('../../.cache/bench', import.meta.url));

/** The `node_modules` with these packages. They are installed once, and are none of the project's dependencies. */
export function nodeTools(name: string, packages: string[]): Promise<string> {
  return once(name, packages, async (folder) => {
    await execa('npm', ['install', '--prefix', folder, '--ignore-scripts', '--no-audit', ...packages]);
  }).then((folder) => join(folder, 'node_modules'));
}

/** A virtual environment with these packages. */
export function pythonTools(name: string, packages: string[]): Promise<string> {
  return once(name, packages, async (folder) => {
    await execa('python3', ['-m', 'venv', folder]);
    await execa(join(folder, 'bin/pip'), ['install', ...packages]);
  });
}

async function once(
  name: string,
  packages: string[],
  install: (folder: string) => Promise<void>,
): Promise<string> {
  const folder = join(toolsHome, name);
  const mark = join(folder, `.has ${packages.join(' ').replaceAll('/', '-')}`);
  if (existsSync(mark)) return folder;
  console.error(`Installing ${packages.join(', ')}`);
  mkdirSync(folder, { recursive: true });
  await install(folder);
  writeFileSync(mark, '');
  return folder;
}
