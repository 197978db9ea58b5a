import { isDeepStrictEqual } from 'node:util';
import { withLayer } from '../../analyse/source-context.js';
import {
  type Failure,
  hasPassed,
  isFileFailure,
  isTestOutcome,
  type TestId,
  type TestResult,
} from '../../contracts/results.js';
import type { RunEnvironment } from '../../contracts/run-environment.js';
import { layerOf, type Past } from '../../judge/past.js';
import { hashOf } from '../../project/hash.js';
import { runTests } from '../../runners/run-tests.js';

/** A test or a whole file that failed. As in a witness, a file has an empty name. */
export type Failed = TestId & { kind: TestResult['kind']; failure: Failure };

export function failuresAmong(results: TestResult[]): Failed[] {
  return results.flatMap(({ outcome, ...test }) =>
    outcome.status === 'failed' ? [{ name: '', suite: [], ...test, failure: outcome.failure }] : [],
  );
}

/** Those of the failed tests that pass when their files, or these `files`, run again. */
export async function passing(
  runEnvironment: RunEnvironment,
  failed: Failed[],
  files = failed.map(({ file }) => file),
): Promise<Failed[]> {
  if (failed.length === 0) return [];
  const run = await runTests(runEnvironment, files, { asWritten: true });
  const results = run.status === 'ran' ? run.results : [];
  return failed.filter((one) => {
    const inFile = results.filter(({ file }) => file === one.file);
    if (one.kind === 'file-failed') return inFile.length > 0 && !inFile.some(isFileFailure);
    const same = inFile.filter(isTestOutcome).filter((result) => isSameTest(one, result));
    return same.length > 0 && same.every(hasPassed);
  });
}

/** Of a test that hung or died, a runner may give only the whole title, as Bun does. */
function isSameTest({ suite, name, failure }: Failed, other: TestId): boolean {
  const title = [...other.suite, other.name];
  const wasCutShort = suite.length === 0 && (failure.kind === 'timeout' || failure.kind === 'crash');
  return wasCutShort ? name === title.join(' ') : isDeepStrictEqual([...suite, name], title);
}

/** For each test that passes in an earlier state of the code, the first such state. */
export async function passingBefore(
  runEnvironment: RunEnvironment,
  failed: Failed[],
  states: AsyncIterable<Past>,
  files?: string[],
): Promise<Map<Failed, Past>> {
  const passed = new Map<Failed, Past>();
  if (failed.length === 0) return passed;
  const tried = new Set([hashOf()]);
  for await (const past of states) {
    const layer = layerOf(past);
    const identity = hashOf(
      ...[...layer.keys()].sort().flatMap((file) => [file, past.get(file)?.model.codeHash ?? '']),
    );
    if (tried.has(identity)) continue;
    tried.add(identity);
    const open = failed.filter((one) => !passed.has(one));
    for (const one of await passing(withLayer(runEnvironment, layer), open, files)) passed.set(one, past);
    if (passed.size === failed.length) break;
  }
  return passed;
}
