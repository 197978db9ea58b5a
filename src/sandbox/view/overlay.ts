// A view that is an overlay on the project.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { tryLstat } from '../paths.js';
import type { ViewChanges } from './changes.js';

/** Writes the lower layers that `stage.sh` stacks: `layer` over `mask` over `project`. */
export function writeOverlay(folder: string, root: string, changes: ViewChanges): void {
  const layer = join(folder, 'layer');
  const mask = join(folder, 'mask');
  mkdirSync(layer);
  mkdirSync(mask);
  symlinkSync(root, join(folder, 'project'));
  for (const path of changes.emptied) {
    // Folders merge downwards only until a layer has a file of that name.
    mkdirSync(join(layer, path), { recursive: true });
    write(join(mask, path), '');
  }
  for (const [path, content] of changes.files)
    write(join(layer, path), content, modeOfChange(root, path, changes));
  for (const [path, target] of changes.links) symlinkSync(target, join(layer, path));
}

export function modeOfChange(root: string, path: string, { executables }: ViewChanges): number {
  return executables?.includes(path) ? 0o755 : chooseMode(join(root, path));
}

/** A stand-in for a script can be run like the script. */
export function chooseMode(original: string): number {
  const stats = tryLstat(original);
  return stats?.isFile() ? (stats.mode & 0o777) | 0o600 : 0o644;
}

function write(path: string, content: string | Buffer, mode?: number): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content, { mode });
}
