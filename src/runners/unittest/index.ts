import type { RunnerDefinition } from '../../contracts/runner.js';
import { processRunner } from '../../run/process-runner.js';
import { pythonCommands } from '../python/command.js';
import { hasUnittestName, needsPytest, type PythonPackage } from '../python/package.js';

/** Every Python has it, so it takes any package. */
export const unittest: RunnerDefinition<PythonPackage> = {
  detect: (found) =>
    processRunner({
      name: 'unittest',
      singleTests: false,
      collects: (file) => hasUnittestName(file) && !needsPytest(found.project.root, file),
      ...pythonCommands(found, 'runners/unittest/sandboxed/ghost_unittest.py'),
    }),
};
