// Lists the project's files.
import { join } from 'node:path';
import { inFolder, readFolder } from '../project/folders.js';
import type { ProjectScope } from '../project/scope.js';

/** All that is not a folder, in the folders that the scope leaves. Links are not followed, so there are no loops. */
export function walk(root: string, scope: Pick<ProjectScope, 'ignored'>): string[] {
  const folders = [''];
  const files: string[] = [];
  for (const folder of folders) {
    for (const entry of readFolder(join(root, folder))) {
      const path = inFolder(folder, entry.name);
      if (!entry.isDirectory()) files.push(path);
      else if (!scope.ignored(path, true)) folders.push(path);
    }
  }
  return files.sort();
}
