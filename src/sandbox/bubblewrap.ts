// The back end on Linux with bubblewrap.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { shipped } from '../project/shipped.js';
import type { BackEnd } from './back-end.js';
import type { BoxMount } from './linux/namespace.js';
import {
  bridgePrefix,
  firstProcess,
  innerIds,
  ownFolders,
  privateFolders,
  stageOptions,
} from './linux/namespace.js';
import { planMounts } from './linux/plan.js';

export const bubblewrap: BackEnd = {
  name: 'bubblewrap',
  mounts: true,
  tools: ['bwrap', 'setsid'],
  async confine(plan, folder) {
    const { uid, gid } = innerIds(plan);
    const stage = join(folder, 'stage');
    for (const name of ['root', 'shm']) mkdirSync(join(stage, name), { recursive: true });
    const inner = [
      ...['bwrap', '--unshare-user', '--unshare-pid', '--unshare-net', '--unshare-ipc', '--unshare-uts'],
      ...['--uid', uid, '--gid', gid, '--cap-drop', 'ALL', '--die-with-parent', '--as-pid-1'],
      ...['--bind', join(stage, 'root'), '/', '--proc', '/proc', '--dev', '/dev'],
      // Its own /dev is a tmpfs without a size, and real root may write kernel settings without any capability.
      ...['--bind', join(stage, 'shm'), '/dev/shm', '--remount-ro', '/dev'],
      ...['--ro-bind', '/proc/sys', '/proc/sys'],
      ...privateFolders.flatMap((path) => ['--dir', path]),
      ...planMounts(plan, folder).flatMap(mountFlags),
      ...['--chdir', '/', '--', ...firstProcess(plan.settings), ...bridgePrefix(plan)],
    ];
    if (plan.copy) return { ...ownFolders, prefix: inner };

    // Before 0.11 it has no --overlay. The outer one is bubblewrap too, since AppArmor may allow nothing else.
    const outer = [
      ...['bwrap', '--unshare-user', '--uid', '0', '--gid', '0', '--cap-add', 'ALL', '--die-with-parent'],
      ...['--dev-bind', '/', '/', '--', '/bin/sh', shipped('sandbox/linux/stage.sh')],
      ...[stage, stageOptions(plan.settings), 'overlay'],
    ];
    return { ...ownFolders, prefix: [...outer, ...inner] };
  },
};

function mountFlags(mount: BoxMount): string[] {
  const flag = { read: '--ro-bind', write: '--bind', link: '--symlink' }[mount.kind];
  return [flag, mount.from, mount.to];
}
