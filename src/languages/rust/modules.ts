import { posix } from 'node:path';

/** A module is the path that its children's files would have for their folder. */
export function toModulePath(file: string): string {
  return posix.normalize(file.replace(/(^|\/)(mod|lib|main)\.rs$|\.rs$/, '') || '.');
}
