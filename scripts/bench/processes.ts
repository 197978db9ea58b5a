import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { sum } from './table.js';

const ticksPerSecond = 100;

function read(path: string): string {
  try {
    return path.endsWith('/cwd') ? readlinkSync(path) : readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

const allPids = (): number[] => readdirSync('/proc').map(Number).filter(Number.isInteger);

/** The fields after the name, the state first. */
function statOf(pid: number): string[] {
  const stat = read(`/proc/${pid}/stat`);
  return stat.slice(stat.lastIndexOf(')') + 2).split(' ');
}

export function descendantsOf(pid: number): number[] {
  const parents = allPids().map((each) => [each, Number(statOf(each)[1])] as const);
  const found = new Set([pid]);
  for (const known of found) for (const [child, parent] of parents) if (parent === known) found.add(child);
  return [...found].slice(1);
}

/** The live processes that work in this folder or name it. */
export function processesIn(folder: string): number[] {
  return allPids().filter((pid) =>
    `${read(`/proc/${pid}/cwd`)} ${read(`/proc/${pid}/cmdline`)}`.includes(folder),
  );
}

/** `VmRSS` now, `VmHWM` at its peak, or `Pss`, which shares out the pages that processes have in common. */
export function megabytesOf(pid: number, field: 'VmRSS' | 'VmHWM' | 'Pss'): number {
  const table = read(`/proc/${pid}/${field === 'Pss' ? 'smaps_rollup' : 'status'}`);
  return Number(new RegExp(`^${field}:\\s+(\\d+)`, 'm').exec(table)?.[1] ?? 0) / 1024;
}

export function cpuSecondsOf(pid: number): number {
  const [user = 0, system = 0] = statOf(pid).slice(11, 13).map(Number);
  return (user + system) / ticksPerSecond;
}

/** Of this process, and of all that it has started and seen end. */
export function cpuSecondsSpent(): number {
  return sum(statOf(process.pid).slice(11, 15).map(Number)) / ticksPerSecond;
}
