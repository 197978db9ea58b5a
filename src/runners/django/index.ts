// Django's own test runner.
import type { RunnerDefinition } from '../../contracts/runner.js';
import type { PythonPackage } from '../python/package.js';
import { unittestRunner } from '../python/unittest-runner.js';

/** `manage.py test`, for a Django project that does not use pytest. */
export const django: RunnerDefinition<PythonPackage> = {
  detect(found) {
    if (!found.django) return undefined;
    return unittestRunner(found, 'django', 'runners/django/sandboxed/ghost_manage_test.py');
  },
};
