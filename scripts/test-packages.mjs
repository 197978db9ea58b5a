import { copyFileSync, existsSync, mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, runAside } from './install.mjs';

/** Installs again when one of the lists of packages has changed. */
export async function unlessInstalled(lists, target, install) {
  const folder = join(checkout, target);
  const wanted = lists.map((list) => readFileSync(join(checkout, list), 'utf8')).join('');
  const mark = join(folder, 'installed');
  if (existsSync(mark) && readFileSync(mark, 'utf8') === wanted) return;
  mkdirSync(folder, { recursive: true });
  // npm takes a prefix that leads through a link for a linked package.
  await install(realpathSync(folder));
  writeFileSync(mark, wanted);
}

export function installFromNpm(source, target) {
  return unlessInstalled([`${source}/package-lock.json`], target, async (folder) => {
    for (const name of ['package.json', 'package-lock.json'])
      copyFileSync(join(checkout, source, name), join(folder, name));
    await runAside('npm', ['ci', '--ignore-scripts', '--no-audit', '--global=false', '--prefix', folder]);
  });
}
