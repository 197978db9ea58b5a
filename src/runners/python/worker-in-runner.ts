// The worker as a test of the package's own runner, where it has conftest.py, base classes and the test database.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Failure } from '../../contracts/results.js';
import type { Toolchain, WorkerInRunner } from '../../contracts/runner.js';
import type { Box } from '../../contracts/sandbox.js';
import type { Placement } from '../../contracts/test-syntax.js';
import { trialTestFile } from '../../project/ghost-files.js';
import { shipped } from '../../project/shipped.js';
import { programCommand } from '../worker/protocol.js';
import type { PythonPackage } from './package.js';

/** What Django and Flask say of code that runs before they are set up, or with no test database. */
const lacksSetUp =
  /ImproperlyConfigured|AppRegistryNotReady|no such table|Working outside of (application|request) context/;

export function workerInRunner(
  found: PythonPackage,
  toolchain: Toolchain,
  placement: Placement,
): WorkerInRunner {
  const usesPytest = found.framework === 'pytest';
  const hostFile = trialTestFile(placement.testFile, 0);
  const listArguments = (box: Box): string[] => {
    if (!usesPytest) return [shipped('runners/unittest/sandboxed/ghost_unittest_host.py')];
    const program = shipped('runners/pytest/sandboxed/ghost_pytest_host.py');
    const cache = `cache_dir=${join(box.scratch, 'pytest-cache')}`;
    return [program, join(box.root, hostFile), '--color=no', '-o', cache];
  };
  return {
    layer: new Map(usesPytest ? [[hostFile, readFileSync(shipped('runners/pytest/host-test.py.txt'))]] : []),
    command(box) {
      const start = [toolchain.interpreter, shipped('runners/python/sandboxed/ghost_start.py')];
      const command = programCommand([...start, ...listArguments(box)], box, toolchain, placement);
      return { ...command, env: { ...command.env, PYTHONHASHSEED: '0' } };
    },
    mayMend: ({ type, message }: Failure) => lacksSetUp.test(`${type} ${message}`),
    usesServices: true,
  };
}
