// Says whether a failure comes of the settings or the services that the sandbox keeps from the tests.

import type { Failure } from '../../contracts/results.js';
import type { RunEnvironment } from '../../contracts/run-environment.js';
import type { Box } from '../../contracts/sandbox.js';
import { explainMissingService } from './missing-service.js';
import { explainMissingSetting } from './missing-setting.js';
import type { Diagnosis } from './remedy.js';

/** A search meets the same failure thousands of times, and explaining it reads files. */
const explained = new WeakMap<RunEnvironment, Map<string, Diagnosis | undefined>>();

/** `stack` has the paths of all frames, those of libraries too. */
export function explainIsolation(
  failure: Failure,
  stack: string,
  box: Box,
  runEnvironment: RunEnvironment,
): Diagnosis | undefined {
  const known = explained.get(runEnvironment) ?? new Map<string, Diagnosis | undefined>();
  const key = JSON.stringify([failure.kind, failure.type, failure.message, failure.frames[0]]);
  if (!known.has(key))
    explained.set(runEnvironment, known.set(key, explain(failure, stack, box, runEnvironment)));
  return known.get(key);
}

function explain(
  failure: Failure,
  stack: string,
  box: Box,
  runEnvironment: RunEnvironment,
): Diagnosis | undefined {
  const service = explainMissingService(failure, stack, runEnvironment);
  if (service && failure.kind === 'error') return service;
  // An assertion may quote the test's own data. But Go, for one, reports every error so.
  if (service?.remedy) return { ...service, isClaim: true };
  return explainMissingSetting(failure, box.env.files, runEnvironment);
}
