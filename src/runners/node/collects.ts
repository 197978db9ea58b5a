// The rule by which most runners on Node take a file as theirs.
import { readText } from '../../languages/package-files.js';
import { findImportedRunner, hasTestName, isGhostFile } from './existing-tests.js';
import { testsTheBuild } from './own-script.js';
import type { NodePackage } from './package.js';

/** Whether the package's runner takes this file for a file of tests. */
export function collects(found: NodePackage, file: string): boolean {
  const { project, runners, setup, collection } = found;
  const imported = findImportedRunner(readText(project.root, file) ?? '', runners);
  const borrows = setup.runner.borrows?.includes(imported ?? '');
  if (imported && imported !== setup.framework && !borrows) return false;
  if (isGhostFile(file)) return true;
  if (testsTheBuild(found)) return false;
  if (setup.lent || setup.foreign)
    return imported === 'node:test' || (imported !== undefined && hasTestName(file));
  if (setup.framework !== 'node:test') return collection.matches(file);
  if (hasTestName(file)) return imported !== undefined || collection.matches(file);
  return imported !== undefined && collection.matches(file);
}
