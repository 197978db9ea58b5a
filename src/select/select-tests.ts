import { holdsTests } from '../contracts/code-model.js';
import type { Witness } from '../contracts/finding.js';
import { languageOf } from '../languages/registry.js';
import { type CheckRequest, reviewBase } from '../pipeline/check/request.js';
import type { Session } from '../pipeline/session.js';
import { sourceOf } from '../suite/suite.js';
import { isHalfTyped, looksLikeTest } from './beyond-the-graph.js';
import type { Widened } from './widen.js';

export interface Selection {
  /** For each changed file, the test files to run. */
  byFile: Map<string, string[]>;
  /** All of those, the likeliest to fail first. */
  files: string[];
  /** For each changed file, how many test files load it and are known not to reach the edit. */
  spared: Map<string, number>;
  /** The test files that coverage could spare at a later save. */
  worthRecording: Set<string>;
}

/** `known` are the witnesses of the open findings. */
export function selectTests(
  { index, coverage }: Session,
  request: CheckRequest,
  { changed, added, toolchains }: Widened,
  known: Witness[],
): Selection {
  const { symbols = [], asSaved } = request;
  const isReview = reviewBase(request) !== undefined;
  const failing = new Set(known.map(({ testFile }) => testFile));
  const names = symbols.slice(0, 20).map((name) => name.slice(name.lastIndexOf('.') + 1));
  const isTest = (path: string) => {
    if (toolchains.has(path)) return true;
    if (!languageOf(path)) return false;
    if (!index.problem(path)) return holdsTests(index.graph.file(path));
    // The runner says whether a file is broken, or only too large or too new for Ghost's parser.
    return looksLikeTest(path) && Boolean(asSaved || isReview || !isHalfTyped(index, path));
  };
  const loading = new Map(
    [...changed].map(([file, dependents]) => [file, [file, ...dependents].filter(isTest)]),
  );
  const all = [...new Set([...loading.values()].flat())];
  const optional = new Set(
    all.filter((test) => !changed.has(test) && !changed.has(sourceOf(index, test) ?? '')),
  );
  const isSure = (test: string) => failing.has(test) || !optional.has(test);
  const ranks = new Map(
    all.map((test) => [
      test,
      isSure(test) ? 0 : names.some((name) => index.bytes(test)?.includes(name)) ? 1 : 2,
    ]),
  );
  // The sort is stable, so of equals the nearest in the graph come first.
  const byRank = (tests: string[]) => tests.toSorted((a, b) => (ranks.get(a) ?? 0) - (ranks.get(b) ?? 0));
  const needed = new Set(
    all.filter((test) => ranks.get(test) === 0 || added.has(test) || !coverage.spares(test)),
  );
  // One at least, since an edit that no test reaches can still keep the file from loading.
  for (const tests of loading.values()) {
    const runnable = byRank(tests.filter((test) => coverage.hasRun(test)));
    if (runnable[0] && !runnable.some((test) => needed.has(test))) needed.add(runnable[0]);
  }
  return {
    byFile: new Map([...loading].map(([file, tests]) => [file, tests.filter((test) => needed.has(test))])),
    files: byRank(all).filter((test) => needed.has(test)),
    spared: new Map(
      [...loading].map(([file, tests]) => [file, tests.filter((test) => !needed.has(test)).length]),
    ),
    worthRecording: optional.size > 1 ? optional : new Set(),
  };
}
