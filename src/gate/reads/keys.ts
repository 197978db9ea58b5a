// Finds the tests that depend on a key which the project hands to a library, where no watcher sees it used.
import type { SourceContext } from '../../analyse/source-context.js';
import { isTestOutcome } from '../../contracts/results.js';
import type { TestCode } from '../../contracts/test-syntax.js';
import { groupByFile, runInTrialFiles } from '../../runners/try-out.js';

/** 32 bytes in base64, which is what the strictest ciphers ask for. */
const otherKey = `${'another0key'.repeat(4).slice(0, 42)}A=`;

/** The tests that fail when these variables hold another key. A module that then refuses to load shows nothing. */
export async function findKeyed(
  context: SourceContext,
  tests: TestCode[],
  keys: string[],
): Promise<TestCode[]> {
  if (tests.length === 0 || keys.length === 0) return [];
  const env = Object.fromEntries(keys.map((name) => [name, otherKey]));
  const { results } = await runInTrialFiles(context, groupByFile(context.syntax, tests), { env });
  const outcomes = results.flat().filter(isTestOutcome);
  const failed = new Set(
    outcomes.filter(({ outcome }) => outcome.status === 'failed').map(({ name }) => name),
  );
  return tests.filter(({ name }) => failed.has(name));
}
