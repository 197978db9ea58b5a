import type { Runner, RunnerDefinition } from '../contracts/runner.js';

/** The last of `definitions` must take any package. */
export function firstDetected<Package>(definitions: RunnerDefinition<Package>[], found: Package): Runner {
  for (const definition of definitions) {
    const runner = definition.detect(found);
    if (runner) return runner;
  }
  throw new Error('No runner takes this package.');
}
