// Starts the daemon as a detached process, and waits until it is ready.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Emit, GhostEvent } from '../contracts/events.js';
import { GhostError } from '../project/error.js';
import { shipped } from '../project/shipped.js';
import { findDaemon } from '../state/daemon-record.js';

type Launch = { status: 'started' | 'already-running'; pid?: number } | { status: 'failed' };

export interface LaunchOptions {
  sandbox: boolean;
  /** It is to end when no editor listens any more. */
  forEditors?: boolean;
  /** Hears the start-up, and why it failed. */
  emit: Emit;
  /** Ends the wait for another daemon. */
  signal?: AbortSignal;
}

/** Waits out a daemon that is starting or stopping, so that success always means saves are seen. */
export async function ensureDaemon(root: string, options: LaunchOptions): Promise<Launch> {
  for (;;) {
    const daemon = findDaemon(root);
    if (daemon?.state === 'ready') return { status: 'already-running', pid: daemon.pid };
    const message = daemon ? `Waiting for pid ${daemon.pid}, which is ${daemon.state}` : 'Starting';
    options.emit({ type: 'progress', message });
    const launch = daemon ? undefined : await launchDaemon(root, options);
    if (launch) return launch;
    await sleep(50, undefined, { signal: options.signal });
  }
}

/** Gives nothing when another start won the race. */
async function launchDaemon(
  root: string,
  { sandbox, forEditors, emit }: LaunchOptions,
): Promise<Launch | undefined> {
  const args = ['watch', '--background', '--json'];
  if (!sandbox) args.push('--no-sandbox');
  if (forEditors) args.push('--for-editors');
  const child = spawn(process.execPath, [...process.execArgv, shipped('cli/main.js'), ...args, root], {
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
    emit(event);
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
