import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Event } from './installed.js';

/** `at` is when it arrived, on `performance.now()`'s clock. */
export type Timed = Event & { at: number };

export interface Daemon {
  pid: number;
  startedAt: number;
  /** The next event of one of these types from now on. */
  next(...types: string[]): Promise<Timed>;
  on(listener: (event: Timed) => void): void;
  stop(signal?: NodeJS.Signals): Promise<void>;
}

const patienceMs = 300_000;

export function startDaemon(ghost: string, root: string, env: Record<string, string> = {}): Daemon {
  const startedAt = performance.now();
  const child = spawn(ghost, ['watch', '--json'], {
    cwd: root,
    env: { ...process.env, DBUS_SESSION_BUS_ADDRESS: 'disabled:', ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  const events = new EventEmitter<{ event: [Timed] }>();
  createInterface(child.stdout).on('line', (line) => {
    // A kill can cut a line short.
    if (line.endsWith('}')) events.emit('event', { ...JSON.parse(line), at: performance.now() });
  });
  events.on('event', ({ type, message }) => /error|notice/.test(type) && console.error(`ghost: ${message}`));
  return {
    pid: child.pid as number,
    startedAt,
    next: (...types) =>
      new Promise((resolve, reject) => {
        const timer = setTimeout(
          () => reject(new Error(`No ${types.join(' or ')} event in ${root}.`)),
          patienceMs,
        );
        const listen = (event: Timed) => {
          if (!types.includes(event.type)) return;
          clearTimeout(timer);
          events.off('event', listen);
          resolve(event);
        };
        events.on('event', listen);
      }),
    on: (listener) => void events.on('event', listener),
    async stop(signal = 'SIGTERM') {
      child.kill(signal);
      await closed;
    },
  };
}

/** Gives the moment of the save. */
export function save(root: string, path: string, text: string, { renames = false } = {}): number {
  const [file, at] = [join(root, path), performance.now()];
  writeFileSync(renames ? `${file}.tmp` : file, text);
  if (renames) renameSync(`${file}.tmp`, file);
  return at;
}
