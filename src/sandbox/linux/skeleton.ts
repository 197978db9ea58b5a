// Makes the empty tree on which a box's mounts go.
import { mkdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { isWithin } from '../paths.js';

/** For a link, `from` is its target. */
export interface BoxMount {
  kind: 'read' | 'write' | 'link';
  from: string;
  to: string;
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
