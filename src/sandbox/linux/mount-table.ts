// Reads the host's mounts, and writes the lines of an fstab.
import { existsSync, readFileSync } from 'node:fs';
import { isWithin } from '../paths.js';

/** The options of each mount point, the last mount winning. */
export type MountTable = Map<string, string[]>;

export function readMountTable(): MountTable {
  const rows = readFileSync('/proc/self/mountinfo', 'utf8').trim().split('\n');
  return new Map(
    rows.map((row) => {
      const [, , , , point = '', options = ''] = row.split(' ');
      return [
        point.replace(/\\([0-7]{3})/g, (_, code) => String.fromCharCode(Number.parseInt(code, 8))),
        options.split(','),
      ];
    }),
  );
}

export function listInnerMounts(folder: string, table = readMountTable()): string[] {
  return [...table.keys()].filter((point) => point !== folder && isWithin(point, folder)).sort();
}

/** `ro` holds for one mount only, so each mount below `from` needs a line of its own. */
export function readOnlyLines(from: string, to: string, table: MountTable): string[] {
  const below = listInnerMounts(from, table).filter((point) => existsSync(point));
  return [from, ...below].map((path) => {
    const holder = [...table.keys()]
      .filter((point) => isWithin(path, point))
      .sort()
      .at(-1);
    // A user namespace may not drop a restriction that the mount came with.
    const kept = table.get(holder ?? '')?.includes('noexec') ? ',noexec' : '';
    return fstabLine(path, to + path.slice(from.length), 'none', `rbind,ro,nosuid,nodev${kept}`);
  });
}

export function fstabLine(from: string, to: string, type: string, options: string): string {
  const escaped = (path: string) =>
    path.replace(/[ \t\n\r\\]/g, (character) => `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`);
  return `${escaped(from)} ${escaped(to)} ${type} ${options} 0 0\n`;
}
