// Identifies a process beyond its pid, and ends it.

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorMessage, GhostError, hasErrorCode } from '../project/error.js';

/** A pid is used again; together with the moment its process was born, it is not. */
export interface ProcessIdentity {
  pid: number;
  birth: string;
}

/** `ghost stop` waits a little longer than this before it kills. */
export const cleanUpLimitMs = 15_000;

export function identifySelf(): ProcessIdentity {
  const birth = readStartTime(process.pid);
  if (birth) return { pid: process.pid, birth };
  throw new GhostError(
    'no-process-table',
    'Ghost cannot read the process table, so it could not find its daemon again.\n' +
      'Make /proc available on Linux, or `ps` on other systems.',
  );
}

export function isAlive({ pid, birth }: ProcessIdentity): boolean {
  return Number.isInteger(pid) && pid > 0 && typeof birth === 'string' && readStartTime(pid) === birth;
}

/** As by Ctrl-Z. */
export function isSuspended({ pid }: ProcessIdentity): boolean {
  try {
    const state =
      process.platform === 'linux'
        ? fieldsInProc(pid)[0]
        : runProgram('/bin/ps', ['-o', 'stat=', '-p', String(pid)]);
    return state?.startsWith('T') ?? false;
  } catch {
    return false;
  }
}

/** Asks the process to end, and kills it if it has not within the grace period. */
export async function endProcess(target: ProcessIdentity, graceMs: number): Promise<'ended' | 'killed'> {
  signal(target, 'SIGTERM');
  // One that was suspended with Ctrl-Z has to run in order to end.
  if (process.platform !== 'win32') signal(target, 'SIGCONT');
  if (await waitForExit(target, graceMs)) return 'ended';
  signal(target, 'SIGKILL');
  if (await waitForExit(target, 10_000)) return 'killed';
  throw cannotStop(target, 'it outlived SIGKILL.\nIt may be waiting for a disk; try again later.');
}

function signal(target: ProcessIdentity, name: NodeJS.Signals): void {
  try {
    if (isAlive(target)) process.kill(target.pid, name);
  } catch (error) {
    if (hasErrorCode(error, 'ESRCH')) return;
    throw cannotStop(target, `${errorMessage(error)}\nRun \`ghost stop\` as the user who started it.`);
  }
}

function cannotStop({ pid }: ProcessIdentity, why: string): GhostError {
  return new GhostError('cannot-stop', `Could not stop the daemon (pid ${pid}): ${why}`);
}

async function waitForExit(target: ProcessIdentity, limitMs: number): Promise<boolean> {
  const deadline = performance.now() + limitMs;
  while (isAlive(target)) {
    if (performance.now() > deadline) return false;
    await sleep(25);
  }
  return true;
}

/** Nothing for a process that has ended, even if no parent has collected it yet. */
function readStartTime(pid: number): string | undefined {
  try {
    if (process.platform === 'linux') return birthFromProc(pid);
    if (process.platform !== 'win32') return birthFromPs(pid);
    return runProgram('powershell.exe', [
      '-NoProfile',
      '-Command',
      `(Get-Process -Id ${pid}).StartTime.ToFileTime()`,
    ]);
  } catch {
    return undefined;
  }
}

function fieldsInProc(pid: number): string[] {
  const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
  // The second field is the program's name, which may hold spaces and parentheses.
  return stat.slice(stat.lastIndexOf(')') + 2).split(' ');
}

function birthFromProc(pid: number): string | undefined {
  const [state, ...fields] = fieldsInProc(pid);
  const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
  return state === 'Z' || state === 'X' ? undefined : `${boot} ${fields[18]}`;
}

function birthFromPs(pid: number): string | undefined {
  const [state, ...start] = runProgram('/bin/ps', ['-o', 'stat=', '-o', 'lstart=', '-p', String(pid)]).split(
    /\s+/,
  );
  return state?.startsWith('Z') ? undefined : start.join(' ');
}

function runProgram(program: string, args: string[]): string {
  const env = { ...process.env, LC_ALL: 'C', TZ: 'UTC' };
  return execFileSync(program, args, { env, encoding: 'utf8', stdio: 'pipe', windowsHide: true }).trim();
}
