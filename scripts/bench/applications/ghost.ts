// Runs Ghost on the copy, and sets it up as Ghost itself advises.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { quote, parse as splitCommand } from 'shell-quote';
import { parse, stringify, type TomlTable } from 'smol-toml';
import { type Daemon, startDaemon } from '../daemon.js';
import type { Event } from '../installed.js';
import { type Checkout, pathInCopy } from './checkout.js';

export interface Launcher {
  checkout: Checkout;
  /** A script that takes Ghost's arguments. */
  command: string;
}

const mostSteps = 5;

export function writeLauncher(checkout: Checkout, ghost: string): Launcher {
  const words = ['bwrap', ...viewCopy(checkout), ghost];
  const command = join(checkout.scratch, 'ghost');
  writeFileSync(command, `#!/bin/sh\nexec ${quote(words)} "$@"\n`, { mode: 0o755 });
  return { checkout, command };
}

/** For `bwrap`. Ghost starts in the project's folder, with its sandbox on, and with no grant or setting of the user's. */
export function viewCopy({ copy, repository, project, scratch }: Checkout): string[] {
  return [
    ...['--die-with-parent', '--dev-bind', '/', '/', '--bind', copy, repository, '--chdir', project],
    ...['--unsetenv', 'GHOST_SANDBOX', '--setenv', 'XDG_CONFIG_HOME', join(scratch, 'config')],
  ];
}

export async function runGhost({ command }: Launcher, ...args: string[]) {
  const { stdout, exitCode } = await execa(command, ['--json', ...args], {
    reject: false,
    lines: true,
    stdin: 'ignore',
    stderr: 'inherit',
  });
  const events: Event[] = stdout.map((line) => JSON.parse(line));
  for (const { type, message } of events) if (type === 'error') console.error(`ghost: ${message}`);
  return { events, status: exitCode };
}

/** The folder that Ghost takes for the project's root, to which the paths in its events are relative. */
export async function findRoot(launcher: Launcher): Promise<string> {
  const { events } = await runGhost(launcher, 'status');
  const root = events.find(({ type }) => type === 'status')?.root;
  if (!root) throw new Error('`ghost status` named no root. Check the path given to --ghost.');
  return root;
}

/** Applies one remedy of `ghost doctor` at a time, until it names no new one. Returns the steps taken. */
export async function applyRemedies(launcher: Launcher): Promise<string[]> {
  const steps: string[] = [];
  const isNew = (step?: string): step is string => step !== undefined && !steps.includes(step);
  while (steps.length < mostSteps) {
    const { events } = await runGhost(launcher, 'doctor');
    const remedies = events.filter(({ type }) => type === 'health').map(({ remedy }) => remedy ?? {});
    const { toml, command } = remedies.find((one) => isNew(one.toml) || isNew(one.command)) ?? {};
    if (isNew(toml)) {
      await addSettings(launcher, toml);
      steps.push(toml);
    } else if (isNew(command)) {
      await runRemedy(launcher, command);
      steps.push(command);
    } else break;
  }
  return steps;
}

/** A daemon that writes no tests, and whose test map is complete. */
export async function startMapped(launcher: Launcher): Promise<Daemon> {
  await applyRemedies(launcher);
  await addSettings(launcher, '[watcher]\nwrite_tests = false\n[notify]\ndesktop = false');
  await runGhost(launcher, 'check');
  const daemon = startDaemon(launcher.command, launcher.checkout.scratch);
  await daemon.next('ready');
  return daemon;
}

async function runRemedy(launcher: Launcher, command: string): Promise<void> {
  const [program, ...args] = splitCommand(command);
  if (program !== 'ghost' || !args.every((word) => typeof word === 'string')) {
    console.error(`The benchmark runs only Ghost's own commands, so it counts and leaves out: ${command}`);
    return;
  }
  await runGhost(launcher, ...args);
}

export async function addSettings(launcher: Launcher, toml: string): Promise<void> {
  const path = pathInCopy(launcher.checkout, join(await findRoot(launcher), 'ghost.toml'));
  const settings: TomlTable = existsSync(path) ? parse(readFileSync(path, 'utf8')) : {};
  for (const [name, added] of Object.entries(parse(toml))) {
    const present = settings[name];
    if (Array.isArray(present)) settings[name] = present.concat(added);
    else settings[name] = Object.assign(present ?? added, added);
  }
  // It may be a link that leads out of the copy.
  rmSync(path, { force: true });
  writeFileSync(path, stringify(settings));
}
