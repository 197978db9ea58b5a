// Runs the project's own test command on the copy, with no network.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { confined } from '../confined.js';
import { timed } from '../table.js';
import type { Checkout } from './checkout.js';
import { type Counts, type Runner, readSummary, runnerNames } from './runners.js';

/** The project's tests, and how they end when nothing is touched. */
export interface Suite {
  checkout: Checkout;
  command: string;
  runner: Runner;
  counts: Counts;
  passed: boolean;
  seconds: number;
}

interface RunOptions {
  args?: string[];
  env?: Record<string, string>;
  timeout?: number;
}

const nobody = 65534;

export function guessCommand({ project }: Checkout): string {
  const has = (file: string) => existsSync(join(project, file));
  if (has('manage.py')) return 'python manage.py test';
  if (['pyproject.toml', 'pytest.ini', 'setup.py', 'setup.cfg'].some(has)) return 'pytest';
  if (has('package.json')) return 'npm test --';
  throw new Error(`Nothing in ${project} shows how its tests are run. Give the command with --command.`);
}

export async function runUntouched(checkout: Checkout, command: string): Promise<Suite> {
  const [{ output, passed }, seconds] = await timed(() => runCommand(checkout, command));
  const summary = readSummary(output);
  if (!summary) {
    throw new Error(
      `${output.slice(-3000)}\n\`${command}\` printed no summary of ${runnerNames.join(', ')}. Set the project up, or give another --command.`,
    );
  }
  return { checkout, command, ...summary, passed, seconds };
}

export function runCommand(
  checkout: Checkout,
  command: string,
  { args = [], env, timeout }: RunOptions = {},
) {
  return confined(checkout.copy, ['sh', '-c', `${command} "$@"`, 'sh', ...args], {
    mountPoint: checkout.repository,
    cwd: checkout.project,
    // PostgreSQL refuses to start as root.
    uid: process.getuid?.() === 0 ? nobody : undefined,
    // Python takes cached bytecode for fresh after an edit of the same size within the same second.
    env: { PATH: buildSearchPath(checkout), PYTHONDONTWRITEBYTECODE: '1', ...env },
    timeout,
  });
}

/** The PATH of a developer who has activated the project's virtual environment. */
export function buildSearchPath({ project, repository }: Checkout): string {
  const folders = [join(project, '.venv/bin'), join(repository, '.venv/bin')];
  return [...folders.filter((folder) => existsSync(folder)), process.env.PATH].join(delimiter);
}
