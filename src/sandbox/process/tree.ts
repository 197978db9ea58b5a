// Lists, inspects and ends a tree of processes.
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { readFolder } from '../../project/folders.js';
import { isWithin, tryReadLink } from '../paths.js';

interface Member {
  pid: number;
  /** Memory that is not a file's, swapped or not. */
  bytes: number;
}

const hasProc = process.platform === 'linux';
const listsChildren = existsSync(`/proc/${process.pid}/task/${process.pid}/children`);
/** A process in uninterruptible sleep, on a dead network mount say, may never end. */
const endLimitMs = 5000;

/** The state of an open connection, in /proc/net/tcp. */
const established = '01';

export async function listTree(leader: number): Promise<Member[]> {
  if (!hasProc) return listTreeWithPs(leader);
  const childrenOf = listsChildren
    ? listedChildren
    : indexChildren(allPids().map((pid) => [pid, Number(readStat(pid)[1])]));
  return descend([leader], childrenOf).map((pid) => ({ pid, bytes: readMemory(pid) }));
}

/** Resolves once they are gone. A leader that has been reaped has no tree, and its id may be another's. */
export async function endTree(leader: number, isAlive: boolean): Promise<void> {
  if (isAlive) signal(-leader, 'SIGSTOP');
  const tree = isAlive ? await listTree(leader) : [];
  signal(-leader, 'SIGKILL');
  await endAll(tree.map(({ pid }) => pid));
}

/** Without a PID namespace a daemon leaves the tree, but it still works in Ghost's folder. */
export async function endStrays(folder: string): Promise<void> {
  if (!hasProc) return;
  const worksThere = (pid: number) => isWithin(tryReadLink(`/proc/${pid}/cwd`) ?? '', folder);
  // One with a terminal is a person who is looking around.
  await endAll(allPids().filter((pid) => worksThere(pid) && readStat(pid)[4] === '0'));
}

/** Also used where there is no /proc. Takes in the leader's group, which holds its orphans. */
export async function listTreeWithPs(leader: number): Promise<Member[]> {
  const { execa } = await import('execa');
  const { stdout = '' } = await execa('/bin/ps', ['-A', '-o', 'pid=,ppid=,pgid=,rss='], { reject: false });
  const rows = stdout.split('\n').map((line) => {
    const [pid = 0, parent = 0, group = 0, kilobytes = 0] = line.trim().split(/\s+/).map(Number);
    return { pid, parent, group, bytes: kilobytes * 1024 };
  });
  const group = rows.filter((row) => row.group === leader).map(({ pid }) => pid);
  const tree = new Set(descend(group, indexChildren(rows.map(({ pid, parent }) => [pid, parent]))));
  return rows.filter(({ pid }) => tree.has(pid));
}

async function endAll(pids: number[]): Promise<void> {
  for (const pid of pids) signal(pid, 'SIGKILL');
  const isRunning = (pid: number) =>
    hasProc ? !['Z', 'X', ''].includes(readStat(pid)[0] ?? '') : signal(pid, 0);
  const deadline = Date.now() + endLimitMs;
  while (pids.some(isRunning) && Date.now() < deadline) await delay(2);
}

function descend(roots: number[], childrenOf: (pid: number) => number[]): number[] {
  const found = new Set(roots);
  for (const pid of found) for (const child of childrenOf(pid)) found.add(child);
  return [...found];
}

function listedChildren(pid: number): number[] {
  const lists = readFolder(`/proc/${pid}/task`).map(({ name }) => readProc(`${pid}/task/${name}/children`));
  return lists.join(' ').split(' ').filter(Boolean).map(Number);
}

function indexChildren(parents: [pid: number, parent: number][]): (pid: number) => number[] {
  return (pid) => parents.filter(([, parent]) => parent === pid).map(([child]) => child);
}

function readMemory(pid: number): number {
  const sizes = readProc(`${pid}/status`).matchAll(/^(?:RssAnon|RssShmem|VmSwap):\s+(\d+)/gm);
  return [...sizes].reduce((sum, [, kilobytes]) => sum + Number(kilobytes) * 1024, 0);
}

function allPids(): number[] {
  return readFolder('/proc')
    .map(({ name }) => Number(name))
    .filter(Number.isInteger);
}

/** The fields after the name: state, parent, group, session, terminal. */
function readStat(pid: number): string[] {
  const stat = readProc(`${pid}/stat`);
  return stat.slice(stat.lastIndexOf(')') + 2).split(' ');
}

function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    return '';
  }
}

function signal(pid: number, name: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, name);
  } catch {
    return false;
  }
}

/** Whether a descendant of this process has a TCP connection open whose other end is not among them. Only Linux says. */
export async function connectsOutside(ancestor: number): Promise<boolean> {
  if (!hasProc) return false;
  const descendants = (await listTree(ancestor)).filter(({ pid }) => pid !== ancestor);
  const sockets = new Set(descendants.flatMap(({ pid }) => listOpenFiles(pid)));
  const rows = `${readProc('net/tcp')}${readProc('net/tcp6')}`.split('\n');
  const own = rows.flatMap((row) => {
    const [, local = '', remote = '', state, , , , , , inode] = row.trim().split(/\s+/);
    if (state !== established || !sockets.has(`socket:[${inode}]`)) return [];
    return { localPort: local.split(':')[1], remotePort: remote.split(':')[1] };
  });
  return own.some(({ remotePort }) => !own.some(({ localPort }) => localPort === remotePort));
}

function listOpenFiles(pid: number): string[] {
  return readFolder(`/proc/${pid}/fd`).flatMap(({ name }) => tryReadLink(`/proc/${pid}/fd/${name}`) ?? []);
}
