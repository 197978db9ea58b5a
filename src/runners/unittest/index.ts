// Python's own unittest.
import type { RunnerDefinition } from '../../contracts/runner.js';
import type { PythonPackage } from '../python/package.js';
import { unittestRunner } from '../python/unittest-runner.js';

/** Every Python has it, so it takes any package. */
export const unittest: RunnerDefinition<PythonPackage> = {
  detect: (found) => unittestRunner(found, 'unittest', 'runners/unittest/sandboxed/ghost_unittest.py'),
};
