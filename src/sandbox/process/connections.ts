// Tells whether processes that run without a sandbox are talking to some other program. Only Linux says.
import { readlinkSync } from 'node:fs';
import { listEntries } from '../paths.js';
import { listTree, readProc } from './tree.js';

const established = '01';

/** Whether a descendant of this process has a TCP connection open whose other end is not among them. */
export async function connectsOutside(ancestor: number): Promise<boolean> {
  if (process.platform !== 'linux') return false;
  const descendants = (await listTree(ancestor)).filter(({ pid }) => pid !== ancestor);
  const sockets = new Set(descendants.flatMap(({ pid }) => openFiles(pid)));
  const rows = `${readProc('net/tcp')}${readProc('net/tcp6')}`.split('\n');
  const own = rows.flatMap((row) => {
    const [, local = '', remote = '', state, , , , , , inode] = row.trim().split(/\s+/);
    if (state !== established || !sockets.has(`socket:[${inode}]`)) return [];
    return { localPort: local.split(':')[1], remotePort: remote.split(':')[1] };
  });
  return own.some(({ remotePort }) => !own.some(({ localPort }) => localPort === remotePort));
}

function openFiles(pid: number): string[] {
  return listEntries(`/proc/${pid}/fd`).flatMap(({ name }) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${name}`);
    } catch {
      return [];
    }
  });
}
