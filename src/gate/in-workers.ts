import type { SourceContext } from '../analyse/source-context.js';
import type { TestCode } from '../contracts/test-syntax.js';
import { startWorker } from '../runners/worker/worker.js';
import { casesOf } from '../suite/identity.js';

/**
 * Whether all tests are plain cases, and each list passes in a new worker with its variables. A worker starts in a
 * fraction of a runner's time, but lacks its plugins and fixtures, so a no is nothing against a test.
 */
export async function passInWorkers(
  context: SourceContext,
  lists: { tests: TestCode[]; env: Record<string, string> }[],
): Promise<boolean> {
  const distinct = new Set(lists.flatMap(({ tests }) => tests));
  const cases = new Map([...distinct].map((test) => [test, casesOf(context, test)]));
  if (![...cases.values()].every(Boolean)) return false;
  const passes = await Promise.all(
    lists.map(async ({ tests, env }) => {
      const worker = startWorker(context.runEnvironment, context.placement, env);
      try {
        const results = await worker.evaluate(tests.flatMap((test) => cases.get(test) ?? []));
        return results.every(({ meets }) => meets);
      } finally {
        await worker.close();
      }
    }),
  );
  return passes.every(Boolean);
}
