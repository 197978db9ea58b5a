// Names a file after its process, so that others can tell when it is abandoned.

import { statSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename } from 'node:path';
import { shortHash } from '../project/hash.js';
import { identifySelf, isAlive } from './daemon-process.js';

let name: string | undefined;

/** The start of the name of a file that means something only while this process lives. */
export function ownName(): string {
  if (name) return name;
  const { pid, birth } = identifySelf();
  name = [shortHash(hostname()), pid, Buffer.from(birth).toString('base64url')].join('~');
  return name;
}

/** The processes of another machine or container cannot be seen, so their files count until they are `staleMs` old. */
export function isAbandoned(path: string, staleMs: number): boolean {
  const [host, pid, birth = ''] = basename(path).split('~');
  if (host === shortHash(hostname()))
    return !isAlive({ pid: Number(pid), birth: Buffer.from(birth, 'base64url').toString() });
  return Math.abs(Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0)) > staleMs;
}
