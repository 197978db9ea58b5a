// Carries a test's `Conditions` to its runner in a comment.
import type { Conditions } from '../../../contracts/probes.js';

/** A mutant can block for ever without taking a step. */
const mutantLimitMs = 2000;

/** For a language in which a test cannot change its own process: its driver gives such a test a process of its own. */
export const enterByComment = (conditions: Conditions): string =>
  `// ghost-enter ${JSON.stringify(conditions)}`;

/** How to run the test with this code, if it asks for conditions. */
export function readEnterComment(
  code: string,
): { env: Record<string, string>; limitMs?: number } | undefined {
  const written = /\/\/ ghost-enter (\{.*\})/.exec(code)?.[1];
  if (!written) return undefined;
  const { label, mutant, timeZone }: Conditions = JSON.parse(written);
  const env = { GHOST_LABEL: label, ...(timeZone && { TZ: timeZone }) };
  return mutant === undefined
    ? { env }
    : { env: { ...env, GHOST_MUTANT: String(mutant) }, limitMs: mutantLimitMs };
}
