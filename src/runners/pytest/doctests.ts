/** Which files pytest can take doctests from. Its `testpaths` and the like narrow these when it runs. */
import { basename, join } from 'node:path';
import { filesOfPackage, readText } from '../../languages/package-files.js';
import { joinPath } from '../../languages/paths.js';
import { holdsDoctest } from '../../languages/python/test-case.js';
import { fileMatcher, innerPackageMarks, type PythonPackage } from '../python/package.js';

export function isDoctestFile(found: PythonPackage, file: string): boolean {
  const { doctestModules, doctestGlobs } = found.pytest;
  const isTaken = file.endsWith('.py')
    ? doctestModules && !['setup.py', '__main__.py'].includes(basename(file))
    : fileMatcher(doctestGlobs)(file);
  return isTaken && holdsDoctest(readText(found.project.root, file) ?? '');
}

/** Such as a README.md under `--doctest-glob=*.md`. */
export function findTextDoctests(found: PythonPackage): string[] {
  const hasDoctestName = fileMatcher(found.pytest.doctestGlobs);
  return filesOfPackage(join(found.project.root, found.dir), innerPackageMarks)
    .map((file) => joinPath(found.dir, file))
    .filter((file) => !file.endsWith('.py') && hasDoctestName(file) && isDoctestFile(found, file));
}
