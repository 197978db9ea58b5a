import { join } from 'node:path';
import type { RunnerDefinition } from '../../contracts/runner.js';
import type { Box } from '../../contracts/sandbox.js';
import { readText } from '../../languages/package-files.js';
import { processRunner } from '../process/process-runner.js';
import { pythonCommands } from '../python/command.js';
import { fileMatcher, hasUnittestName, isSupportFile, type PythonPackage } from '../python/package.js';
import { findTextDoctests, isDoctestFile } from './doctests.js';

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
      ...pythonCommands(found, 'runners/pytest/sandboxed/ghost_pytest.py', (box) => argumentsFor(found, box)),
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

function argumentsFor(found: PythonPackage, box: Box): string[] {
  const args = ['--', '--color=no', '-o', `cache_dir=${join(box.scratch, 'pytest-cache')}`];
  // With no configuration for pytest, the person may be running `python -m unittest`, which takes more names.
  if (!found.pytest.configured) args.push('-o', 'python_files=test*.py *_test.py');
  return args;
}
