// pytest: which files it takes, doctests included, and how to start it.
import { basename, join } from 'node:path';
import type { RunnerDefinition } from '../../contracts/runner.js';
import type { Box } from '../../contracts/sandbox.js';
import { filesOfPackage, readText } from '../../languages/package-files.js';
import { joinPath } from '../../languages/paths.js';
import { holdsDoctest } from '../../languages/python/test-case.js';
import { processRunner } from '../process/process-runner.js';
import { pythonCommands } from '../python/command.js';
import {
  fileMatcher,
  hasUnittestName,
  innerPackageMarks,
  isSupportFile,
  type PythonPackage,
} from '../python/package.js';

export const pytest: RunnerDefinition<PythonPackage> = {
  detect(found) {
    if (found.framework !== 'pytest') return undefined;
    const isTestFile = testFileMatcher(found);
    return processRunner({
      name: 'pytest',
      singleTests: true,
      records: true,
      collects: (file) => isTestFile(file) || isDoctestFile(found, file),
      unindexedTests: findTextDoctests(found),
      ...pythonCommands(found, 'runners/pytest/sandboxed/ghost_pytest.py', (box) =>
        buildArguments(found, box),
      ),
    });
  },
};

function testFileMatcher({ project, pytest: settings }: PythonPackage): (file: string) => boolean {
  const hasConfiguredName = fileMatcher(settings.filePatterns);
  return (file) => {
    if (isSupportFile(file)) return false;
    if (hasConfiguredName(file)) return true;
    if (settings.configured || !hasUnittestName(file)) return false;
    return /TestCase\b/.test(readText(project.root, file) ?? '');
  };
}

function buildArguments(found: PythonPackage, box: Box): string[] {
  const args = ['--', '--color=no', '-o', `cache_dir=${join(box.scratch, 'pytest-cache')}`];
  // With no configuration for pytest, the person may be running `python -m unittest`, which takes more names.
  if (!found.pytest.configured) args.push('-o', 'python_files=test*.py *_test.py');
  return args;
}

function isDoctestFile(found: PythonPackage, file: string): boolean {
  const { doctestModules, doctestGlobs } = found.pytest;
  const isTaken = file.endsWith('.py')
    ? doctestModules && !['setup.py', '__main__.py'].includes(basename(file))
    : fileMatcher(doctestGlobs)(file);
  return isTaken && holdsDoctest(readText(found.project.root, file) ?? '');
}

/** Such as a README.md under `--doctest-glob=*.md`. */
function findTextDoctests(found: PythonPackage): string[] {
  const hasDoctestName = fileMatcher(found.pytest.doctestGlobs);
  return filesOfPackage(join(found.project.root, found.dir), innerPackageMarks)
    .map((file) => joinPath(found.dir, file))
    .filter((file) => !file.endsWith('.py') && hasDoctestName(file) && isDoctestFile(found, file));
}
