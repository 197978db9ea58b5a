// Opens ports on a box's own loopback, and leads each to a Unix socket that Ghost chooses.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { shipped } from '../../project/shipped.js';
import type { BoxPlan } from '../back-end.js';
import { tryRealPath } from '../paths.js';
import type { BoxMount } from './skeleton.js';

const mountedSockets = '/run/ghost/ports';
const mountedProgram = '/run/ghost/bridge.mjs';

/** The substitution ends when the bridge closes its output, and so the command finds the ports open. */
const startBridge = `
said=$(NODE_OPTIONS= "$1" ${mountedProgram} ${mountedSockets} "$2" </dev/null 3>&- &)
[ "$said" = listening ] || exit 126
shift 2
exec "$@"`;

/** `folder` is that of one process. */
export function socketFolder(folder: string): string {
  return join(folder, 'ports');
}

/** A command that starts the bridge, and then runs the arguments appended to it. */
export function bridgePrefix({ loopback }: BoxPlan): string[] {
  if (!loopback || loopback.ports.length === 0) return [];
  return ['/bin/sh', '-c', startBridge, 'ghost', process.execPath, loopback.ports.join(',')];
}

export function bridgeMounts({ loopback }: BoxPlan, folder: string): BoxMount[] {
  if (!loopback) return [];
  return [
    { kind: 'read', from: socketFolder(folder), to: mountedSockets },
    { kind: 'read', from: shipped('sandbox/linux/bridge-program.mjs'), to: mountedProgram },
    ...hostsMount(loopback.names, join(folder, 'hosts')),
  ];
}

function hostsMount(names: string[], standIn: string): BoxMount[] {
  const real = tryRealPath('/etc/hosts');
  if (!real || names.length === 0) return [];
  // The first line with a name decides.
  const own = `127.0.0.1 localhost ${names.join(' ')}\n`;
  writeFileSync(standIn, own + readFileSync(real, 'utf8'));
  return [{ kind: 'read', from: standIn, to: real }];
}
