import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const checkout = fileURLToPath(new URL('..', import.meta.url));

export function run(file, args, options = {}) {
  execFileSync(file, args, { cwd: checkout, stdio: ['ignore', 2, 2], ...options });
}

/** As `run`, while other things go on. */
export async function runAside(file, args, options = {}) {
  const child = spawn(file, args, { cwd: checkout, stdio: ['ignore', 2, 2], ...options });
  const [status, signal] = await once(child, 'close');
  if (status !== 0) throw new Error(`${[file, ...args].join(' ')} ended with ${status ?? signal}.`);
}

/** Lets `npm start`, `npm test` and an install from git work on a clone that has no node_modules. */
export function installDependencies() {
  if (existsSync(join(checkout, 'node_modules/typescript'))) return;
  // An outer `npm install -g` hands its settings down through the environment.
  run('npm', [
    'ci',
    '--ignore-scripts',
    '--no-audit',
    '--include=dev',
    '--global=false',
    '--location=project',
    '--prefix',
    checkout,
  ]);
}
