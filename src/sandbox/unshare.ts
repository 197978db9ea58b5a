// The back end on Linux without bubblewrap.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { shipped } from '../project/shipped.js';
import type { BackEnd } from './back-end.js';
import { fstabLine, readMountTable, readOnlyLines } from './linux/mount-table.js';
import {
  type BoxMount,
  bridgePrefix,
  firstProcess,
  innerIds,
  ownFolders,
  privateFolders,
  stageOptions,
  writeSkeleton,
} from './linux/namespace.js';
import { planMounts } from './linux/plan.js';

const devices: BoxMount[] = [
  ...['null', 'zero', 'full', 'random', 'urandom', 'tty'].map(
    (name): BoxMount => ({ kind: 'write', from: `/dev/${name}`, to: `/dev/${name}` }),
  ),
  ...['stdin', 'stdout', 'stderr'].map(
    (name, descriptor): BoxMount => ({
      kind: 'link',
      from: `/proc/self/fd/${descriptor}`,
      to: `/dev/${name}`,
    }),
  ),
  { kind: 'link', from: '/proc/self/fd', to: '/dev/fd' },
  { kind: 'link', from: 'pts/ptmx', to: '/dev/ptmx' },
];

/** Real root may write to these without any capability. */
const kernelControls = ['/proc/sys', '/proc/sysrq-trigger', '/proc/irq', '/proc/bus'];

export const unshare: BackEnd = {
  name: 'unshare',
  mounts: true,
  tools: ['unshare', 'mount', 'umount', 'pivot_root', 'setpriv', 'setsid'],
  async confine(plan, folder) {
    const { uid, gid } = innerIds(plan);
    const mounts = [...devices.filter(({ to }) => existsSync(to)), ...planMounts(plan, folder)];
    const skeleton = join(folder, 'skeleton');
    const fstab = join(folder, 'fstab');
    writeSkeleton(skeleton, mounts, '/');
    for (const path of [...privateFolders, '/proc', '/dev/shm', '/dev/pts']) {
      mkdirSync(join(skeleton, path), { recursive: true });
    }
    writeFileSync(fstab, writeFstab(mounts, join(folder, 'stage/root')));
    mkdirSync(join(folder, 'stage'));
    const prefix = [
      ...['unshare', '--map-root-user', '--mount', '--net', '--ipc', '--uts', '--pid', '--kill-child', '--'],
      ...['/bin/sh', shipped('sandbox/linux/stage.sh'), join(folder, 'stage'), stageOptions(plan.settings)],
      ...[plan.copy ? 'copy' : 'overlay', '/bin/sh', shipped('sandbox/linux/enter.sh'), folder],
      // A second user namespace gives the user their own id back, and locks every mount in place.
      ...['unshare', `--map-user=${uid}`, `--map-group=${gid}`, '--keep-caps', '--'],
      ...['setpriv', '--no-new-privs', '--bounding-set=-all', '--inh-caps=-all', '--ambient-caps=-all', '--'],
      ...firstProcess(plan.settings),
      ...bridgePrefix(plan),
    ];
    return { ...ownFolders, prefix };
  },
};

/** One `mount --all` costs as much as one `mount`. */
function writeFstab(mounts: BoxMount[], root: string): string {
  const table = readMountTable();
  return [
    fstabLine(root, root, 'none', 'bind'),
    fstabLine('proc', `${root}/proc`, 'proc', 'nosuid,nodev,noexec'),
    fstabLine('devpts', `${root}/dev/pts`, 'devpts', 'newinstance,ptmxmode=0666,mode=620'),
    ...kernelControls
      .filter((path) => existsSync(path))
      .map((path) => fstabLine(root + path, root + path, 'none', 'bind,ro,nosuid,nodev,noexec')),
    ...mounts.flatMap(({ kind, from, to }) => {
      if (kind === 'read') return readOnlyLines(from, root + to, table);
      return kind === 'write' ? [fstabLine(from, root + to, 'none', 'bind')] : [];
    }),
  ].join('');
}
