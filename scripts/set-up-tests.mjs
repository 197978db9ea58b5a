import { existsSync } from 'node:fs';
import { join } from 'node:path';
import './build.mjs';
import { checkout, run } from './install.mjs';

const venv = join(checkout, '.cache/venv');

if (!['pytest', 'ruff', 'mypy'].every((tool) => existsSync(join(venv, 'bin', tool)))) {
  run('python3', ['-m', 'venv', '--clear', venv]);
  run(join(venv, 'bin/python'), [
    '-m',
    'pip',
    'install',
    '--quiet',
    '--requirement',
    join(checkout, 'test/requirements.txt'),
  ]);
}
