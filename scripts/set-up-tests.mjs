import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import './build.mjs';
import { checkout, runAside } from './install.mjs';

await Promise.all([
  // The web frameworks are kept apart: their pytest plugins would slow every other test.
  installPython('test/requirements.txt', '.cache/venv'),
  installPython('test/fixtures/apps/requirements.txt', '.cache/apps-venv'),
  unlessInstalled('test/fixtures/apps/package-lock.json', '.cache/apps', async (folder) => {
    for (const name of ['package.json', 'package-lock.json'])
      copyFileSync(join(checkout, 'test/fixtures/apps', name), join(folder, name));
    await runAside('npm', ['ci', '--ignore-scripts', '--no-audit', '--global=false', '--prefix', folder]);
  }),
]);

async function installPython(list, target) {
  const python = join(checkout, target, 'bin/python');
  await unlessInstalled(list, target, async (folder) => {
    await runAside('python3', ['-m', 'venv', '--clear', folder]);
    await runAside(python, ['-m', 'pip', 'install', '--quiet', '--requirement', join(checkout, list)]);
  });
  // pytest compiles its plugins in its own way at its first run, and cannot keep the result in the sandbox.
  await runAside(python, ['-E', '-m', 'pytest', '--markers'], {
    cwd: join(checkout, target),
    stdio: ['ignore', 'ignore', 2],
  });
}

/** Installs again when the list of packages has changed. */
async function unlessInstalled(list, target, install) {
  const [folder, wanted] = [join(checkout, target), readFileSync(join(checkout, list), 'utf8')];
  const mark = join(folder, 'installed');
  if (existsSync(mark) && readFileSync(mark, 'utf8') === wanted) return;
  mkdirSync(folder, { recursive: true });
  await install(folder);
  writeFileSync(mark, wanted);
}
