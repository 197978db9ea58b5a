import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import './build.mjs';
import { checkout, run } from './install.mjs';

// The web frameworks are kept apart: their pytest plugins would slow every other test.
installPython('test/requirements.txt', '.cache/venv');
installPython('test/fixtures/apps/requirements.txt', '.cache/apps-venv');
unlessInstalled('test/fixtures/apps/package-lock.json', '.cache/apps', (folder) => {
  for (const name of ['package.json', 'package-lock.json'])
    copyFileSync(join(checkout, 'test/fixtures/apps', name), join(folder, name));
  run('npm', ['ci', '--ignore-scripts', '--no-audit', '--global=false', '--prefix', folder]);
});

function installPython(list, target) {
  unlessInstalled(list, target, (folder) => {
    run('python3', ['-m', 'venv', '--clear', folder]);
    run(join(folder, 'bin/python'), [
      '-m',
      'pip',
      'install',
      '--quiet',
      '--requirement',
      join(checkout, list),
    ]);
  });
}

/** Installs again when the list of packages has changed. */
function unlessInstalled(list, target, install) {
  const [folder, wanted] = [join(checkout, target), readFileSync(join(checkout, list), 'utf8')];
  const mark = join(folder, 'installed');
  if (existsSync(mark) && readFileSync(mark, 'utf8') === wanted) return;
  mkdirSync(folder, { recursive: true });
  install(folder);
  writeFileSync(mark, wanted);
}
