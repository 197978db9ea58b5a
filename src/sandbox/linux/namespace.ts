// What the two Linux back ends share: ids, the first process, the bridge to ports, and mount points.
import { mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { release } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { shipped } from '../../project/shipped.js';
import type { BoxPlan } from '../back-end.js';
import { findTool, isWithin, tryRealPath } from '../paths.js';
import type { Settings } from '../settings.js';

export const ownFolders = { home: '/home/sandbox', temporary: '/tmp' };
export const mountedCache = '/var/cache/ghost';
export const privateFolders = [ownFolders.home, ownFolders.temporary, '/var/tmp'];

const threadsPerProcess = 32;

const nobody = '65534';

const mountedSockets = '/run/ghost/ports';
const mountedProgram = '/run/ghost/bridge.mjs';

/** The substitution ends when the bridge closes its output, and so the command finds the ports open. */
const startBridge = `
said=$(NODE_OPTIONS= "$1" ${mountedProgram} ${mountedSockets} "$2" </dev/null 3>&- &)
[ "$said" = listening ] || exit 126
shift 2
exec "$@"`;

/** For a link, `from` is its target. */
export interface BoxMount {
  kind: 'read' | 'write' | 'link';
  from: string;
  to: string;
}

/** The ids that a process sees as its own. Outside its namespace it has the user's either way. */
export function innerIds({ forServers }: BoxPlan): { uid: string; gid: string } {
  if (forServers) return { uid: nobody, gid: nobody };
  return { uid: String(process.getuid?.()), gid: String(process.getgid?.()) };
}

/** Before 6.6 a tmpfs lacks the attributes that an overlay needs, so writes go to a watched folder on disk. */
export function stageOptions(settings: Settings): string {
  return kernelIsAtLeast(6, 6) ? `size=${settings.diskBytes},nr_inodes=500k,mode=755` : '';
}

/**
 * Process 1 of the namespace: a shell that reaps orphans, and whose end ends all the others. The command gets
 * a session of its own, so that it cannot signal the launcher's group.
 */
export function firstProcess(settings: Settings): string[] {
  // Holds a fork bomb until the next look at the tree. Older kernels would count all the user's processes.
  const capped = kernelIsAtLeast(5, 14) && findTool('prlimit');
  const cap = capped
    ? ['prlimit', `--nproc=${Math.min(settings.processes * threadsPerProcess, taskLimit())}`, '--']
    : [];
  return ['/bin/sh', '-c', '"$@"; exit $?', 'ghost', 'setsid', ...cap];
}

/** A limit can only be lowered. */
function taskLimit(): number {
  return Number(/^Max processes +(\d+)/m.exec(readFileSync('/proc/self/limits', 'utf8'))?.[1] ?? Infinity);
}

function kernelIsAtLeast(major: number, minor: number): boolean {
  const [ownMajor = 0, ownMinor = 0] = release()
    .split('.')
    .map((part) => Number.parseInt(part, 10));
  return ownMajor > major || (ownMajor === major && ownMinor >= minor);
}

/** `folder` is that of one process. */
export function socketFolder(folder: string): string {
  return join(folder, 'ports');
}

/**
 * A command that starts the bridge, and then runs the arguments appended to it. The bridge opens ports on the box's own
 * loopback, and leads each to a Unix socket that Ghost chooses.
 */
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

/** Makes the links and mount points in a folder that will be seen at `base`. */
export function writeSkeleton(folder: string, mounts: BoxMount[], base: string): void {
  mkdirSync(folder, { recursive: true });
  const within = mounts.filter(({ to }) => to !== base && isWithin(to, base));
  for (const mount of within) {
    // What lies within another mount is there already.
    if (within.some(({ to }) => to !== mount.to && isWithin(mount.to, to))) continue;
    const path = join(folder, relative(base, mount.to));
    mkdirSync(dirname(path), { recursive: true });
    // The only source that does not exist yet is the overlay.
    const isFolder = () => statSync(mount.from, { throwIfNoEntry: false })?.isDirectory() ?? true;
    if (mount.kind === 'link') symlinkSync(mount.from, path);
    else if (isFolder()) mkdirSync(path, { recursive: true });
    else writeFileSync(path, '');
  }
}
