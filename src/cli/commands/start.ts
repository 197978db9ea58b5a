import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import type { GhostEvent } from '../../pipeline/events.js';
import { GhostError } from '../../project/error.js';
import { findRoot } from '../../project/find-root.js';
import { shipped } from '../../project/shipped.js';
import { openDisplay } from '../../report/display.js';
import type { Listener } from '../../report/listener.js';
import { printJson, printLine } from '../../report/print.js';
import { findDaemon } from '../../state/daemon-record.js';
import type { CommonFlags } from '../parse-arguments.js';

type Launch = { status: 'started' | 'already-running'; pid?: number } | { status: 'failed' };

export async function run(args: string[], flags: CommonFlags & { foreground?: boolean }): Promise<0 | 2> {
  if (flags.foreground) return (await import('./watch.js')).run(args, flags);
  const display = openDisplay(flags);
  const launch = await ensureDaemon(findRoot(args[0] ?? '.'), flags, display).finally(display.close);
  if (launch.status === 'failed') return 2;
  if (flags.json) printJson({ type: 'daemon', ...launch });
  else if (launch.status === 'already-running') printLine(`Ghost is already running (pid ${launch.pid}).`);
  else
    printLine(`Ghost runs in the background (pid ${launch.pid}). See \`ghost status\` and \`ghost stop\`.`);
  return 0;
}

/** Waits out a daemon that is starting or stopping, so that success always means saves are seen. */
async function ensureDaemon(root: string, flags: CommonFlags, display: Listener): Promise<Launch> {
  for (;;) {
    const daemon = findDaemon(root);
    if (daemon?.state === 'ready') return { status: 'already-running', pid: daemon.pid };
    const message = daemon ? `Waiting for pid ${daemon.pid}, which is ${daemon.state}` : 'Starting';
    display.emit({ type: 'progress', message });
    const launch = daemon ? undefined : await launchDaemon(root, flags, display);
    if (launch) return launch;
    await sleep(50);
  }
}

/** Gives nothing when another start won the race. */
async function launchDaemon(
  root: string,
  flags: CommonFlags,
  display: Listener,
): Promise<Launch | undefined> {
  const args = ['watch', '--background', '--json', ...(flags.sandbox ? [] : ['--no-sandbox']), root];
  const child = spawn(process.execPath, [...process.execArgv, shipped('cli/main.js'), ...args], {
    cwd: root,
    detached: true,
    stdio: ['ignore', 'pipe', 'ignore'],
    windowsHide: true,
  });
  const exited = new Promise((resolve) => child.on('exit', (code, signal) => resolve(code ?? signal)));
  await once(child, 'spawn');
  let explained = false;
  for await (const line of createInterface(child.stdout)) {
    // A program that the daemon runs can write past the guard on standard output.
    if (!line.startsWith('{"type":')) continue;
    const event: GhostEvent = JSON.parse(line);
    if (event.type === 'error' && event.code === 'already-running') return undefined;
    display.emit(event);
    if (event.type === 'ready') return { status: 'started', pid: child.pid };
    explained ||= event.type === 'error';
  }
  const status = await exited;
  if (explained && status === 2) return { status: 'failed' };
  throw new GhostError(
    'start-failed',
    `The daemon ended (${status}) before it was ready.\nSee \`ghost logs\`, or run \`ghost watch\` to see why.`,
  );
}
