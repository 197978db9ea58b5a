import { copyFileSync, existsSync, mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, run } from './install.mjs';

// Bun and Deno, for the tests. Their programs come in platform packages, so no install script has to run.
const [source, folder] = ['test/fixtures/runtimes', '.cache/runtimes'].map((path) => join(checkout, path));
const wanted = readFileSync(join(source, 'package-lock.json'), 'utf8');
const mark = join(folder, 'installed');

if (!existsSync(mark) || readFileSync(mark, 'utf8') !== wanted) {
  mkdirSync(folder, { recursive: true });
  for (const name of ['package.json', 'package-lock.json'])
    copyFileSync(join(source, name), join(folder, name));
  // npm takes a prefix that leads through a link for a linked package.
  run('npm', ['ci', '--ignore-scripts', '--no-audit', '--global=false', '--prefix', realpathSync(folder)]);
  writeFileSync(mark, wanted);
}
