// Lists what is mounted where in a box.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readFolder } from '../../project/folders.js';
import type { BoxPlan } from '../back-end.js';
import { followLinks, isWithin, tryLstat, tryRealPath } from '../paths.js';
import { mountedDependencies } from '../view/copy.js';
import { type BoxMount, bridgeMounts, mountedCache, writeSkeleton } from './namespace.js';

/** All else is absent: homes, /run, /var, /mnt and /opt hold other people's files and the sockets of services. */
const systemFolders = [
  ...['/usr', '/etc', '/bin', '/sbin', '/lib', '/lib32', '/lib64', '/libx32', '/sys/devices/system/cpu'],
  ...['/nix/store', '/gnu/store', '/home/linuxbrew/.linuxbrew'],
];

/** The file system of one process, parents first. */
export function planMounts(plan: BoxPlan, folder: string): BoxMount[] {
  const { root, scratch, copy, shown } = plan;
  const system = systemFolders.flatMap((path) => followLinks(path) ?? []);
  const paths = outermost([...system.map(({ path }) => path), ...shown.paths]);
  const isShown = (path: string) => paths.some((parent) => isWithin(path, parent));
  const links = new Map([...system.flatMap((chain) => chain.links), ...shown.links]);
  const secrets = [...shown.hidden, ...systemSecrets(), ...hiddenHome(plan)];
  const hidden = outermost(secrets.filter((path) => isShown(path) && !shown.files?.has(path)));
  const isHidden = (path: string) => hidden.some((parent) => isWithin(path, parent));
  const isProject = (path: string) => isWithin(path, root);

  const own: BoxMount[] = [
    ...[...paths, ...outermost(shown.paths.filter(isHidden))].map((path) => read(path, path)),
    ...[...links]
      .filter(([path]) => (!isShown(path) || isHidden(path)) && !isProject(path))
      .map(([to, from]): BoxMount => ({ kind: 'link', from, to })),
    { kind: 'write', from: copy?.path ?? join(folder, 'stage/merged'), to: root },
    ...[...(shown.files ?? [])].map(([to, from]) => read(from, to)),
    { kind: 'write', from: scratch, to: scratch },
    ...(plan.cache ? [{ kind: 'write' as const, from: plan.cache, to: mountedCache }] : []),
    ...bridgeMounts(plan, folder),
    ...(copy?.dependencies ?? []).map((path) => read(join(root, path), join(mountedDependencies, path))),
  ];
  const covers = hidden
    .filter((path) => !isProject(path))
    .map((path, index) => cover(path, join(folder, `cover-${index}`), own));
  const covered = (mount: BoxMount) => mount.kind === 'link' && isHidden(mount.to);
  return [...covers, ...own.filter((mount) => !covered(mount))].sort((a, b) => a.to.length - b.to.length);
}

function read(from: string, to: string): BoxMount {
  return { kind: 'read', from, to };
}

/** An empty stand-in, but for the mount points and links of what is shown within it. */
function cover(path: string, standIn: string, mounts: BoxMount[]): BoxMount {
  if (tryLstat(path)?.isDirectory()) writeSkeleton(standIn, mounts, path);
  else writeFileSync(standIn, '');
  return read(standIn, path);
}

function outermost(paths: string[]): string[] {
  const unique = [...new Set(paths)];
  return unique.filter((path) => !unique.some((other) => other !== path && isWithin(path, other)));
}

/** A home within a system folder, such as /usr/home/ada, unless the user asked to show it. */
function hiddenHome({ settings, shown }: BoxPlan): string[] {
  const home = tryRealPath(settings.home);
  if (!home || shown.paths.some((path) => isWithin(home, path))) return [];
  return /^\/(usr\/(local\/)?)?(s?bin|lib\w*|share)?$/.test(home) ? [] : [home];
}

let secretsOfRoot: string[] | undefined;

/** Root owns these, and so needs no capability to read them. */
function systemSecrets(): string[] {
  if (process.getuid?.() !== 0) return [];
  secretsOfRoot ??= ['/etc', '/etc/ssl', '/etc/ssh', '/etc/apt']
    .filter((folder) => tryLstat(folder)?.isDirectory())
    .flatMap((folder) => readFolder(folder).map(({ name }) => join(folder, name)));
  secretsOfRoot = secretsOfRoot.filter((path) => {
    const stats = tryLstat(path);
    return stats !== undefined && stats.size > 0 && (stats.mode & 0o004) === 0;
  });
  return secretsOfRoot;
}
