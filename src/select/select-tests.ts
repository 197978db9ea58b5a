// Decides which tests a change needs. It widens to all that the change may reach, then narrows by what runs have shown.
import type { CodeIndex } from '../analyse/code-index.js';
import { holdsTests } from '../contracts/code-model.js';
import type { Project } from '../contracts/project.js';
import { languageOf } from '../languages/registry.js';
import { sourceOf } from '../suite/suite.js';
import { isHalfTyped, looksLikeTest } from './beyond-the-graph.js';
import type { CoverageRecord } from './coverage-record.js';
import { type Widened, widen } from './widen.js';

export interface SelectionRequest {
  /** Each file with the files that import it, directly or not. */
  changed: Map<string, string[]>;
  /** The names of the symbols that were edited. */
  symbols?: string[];
  occasion: 'save' | 'generate' | 'check';
  /** The commit that the work is compared with. */
  since?: string;
  /** No file is taken for work in progress. */
  asSaved?: boolean;
  /** `changed` is the whole project. */
  isWhole?: boolean;
}

export interface Selection extends Widened {
  /** The test files to run, the likeliest to fail first. */
  files: string[];
  /** The same, for each changed file. */
  byFile: Map<string, string[]>;
  /** For each changed file, how many test files load it and are known not to reach the edit. */
  spared: Map<string, number>;
  /** The test files that coverage could spare at a later save. */
  worthRecording: Set<string>;
}

/** How likely a test file is to fail, the likeliest first. */
const rank = { failingOrChanged: 0, namesEditedSymbol: 1, other: 2 };
const mostSymbolsSearched = 20;

/** `failures` are those of the open findings. Their test files are never spared. */
export async function selectNeededTests(
  session: { project: Project; index: CodeIndex; coverage: CoverageRecord },
  request: SelectionRequest,
  failures: { testFile: string }[],
): Promise<Selection> {
  const widened = await widen(session, request);
  return selectTests(session, request, widened, failures);
}

/** Ranks the test files that the change may reach, and leaves out those that are known not to run the edit. */
export function selectTests(
  { index, coverage }: { index: CodeIndex; coverage: CoverageRecord },
  request: SelectionRequest,
  widened: Widened,
  failures: { testFile: string }[],
): Selection {
  const { changed, added } = widened;
  const reached = findReachedTests(index, request, widened);
  const all = [...new Set([...reached.values()].flat())];
  const unchanged = all.filter((test) => !changed.has(test) && !changed.has(sourceOf(index, test) ?? ''));
  const failing = new Set(failures.map(({ testFile }) => testFile));
  const ranks = rankTests(
    index,
    unchanged.filter((test) => !failing.has(test)),
    request.symbols ?? [],
  );
  const findRank = (test: string) => ranks.get(test) ?? rank.failingOrChanged;
  // The sort is stable, so of equals the nearest in the graph come first.
  const sortByRank = (tests: string[]) => tests.toSorted((a, b) => findRank(a) - findRank(b));

  const needed = new Set(
    all.filter(
      (test) => findRank(test) === rank.failingOrChanged || added.has(test) || !coverage.spares(test),
    ),
  );
  // One at least, since an edit that no test reaches can still keep the file from loading.
  for (const tests of reached.values()) {
    const runnable = sortByRank(tests.filter((test) => coverage.hasRun(test)));
    if (runnable[0] && !runnable.some((test) => needed.has(test))) needed.add(runnable[0]);
  }

  const byFile = new Map<string, string[]>();
  const spared = new Map<string, number>();
  for (const [file, tests] of reached) {
    const toRun = tests.filter((test) => needed.has(test));
    byFile.set(file, toRun);
    spared.set(file, tests.length - toRun.length);
  }
  return {
    ...widened,
    files: sortByRank(all).filter((test) => needed.has(test)),
    byFile,
    spared,
    worthRecording: new Set(unchanged.length > 1 ? unchanged : []),
  };
}

/** For each changed file, the test files among it and all that may depend on it. */
function findReachedTests(
  index: CodeIndex,
  { occasion, since, asSaved }: SelectionRequest,
  { changed, toolchains }: Widened,
): Map<string, string[]> {
  const runsHalfTyped = asSaved || (occasion === 'check' && since !== undefined);
  const isTest = (path: string) => {
    if (toolchains.has(path)) return true;
    if (!languageOf(path)) return false;
    if (!index.problem(path)) return holdsTests(index.graph.file(path));
    // The runner says whether a file is broken, or only too large or too new for Ghost's parser.
    return looksLikeTest(path) && (runsHalfTyped || !isHalfTyped(index, path));
  };
  return new Map([...changed].map(([file, dependents]) => [file, [file, ...dependents].filter(isTest)]));
}

function rankTests(index: CodeIndex, tests: string[], editedSymbols: string[]): Map<string, number> {
  const ownNames = editedSymbols
    .slice(0, mostSymbolsSearched)
    .map((name) => name.slice(name.lastIndexOf('.') + 1));
  const namesOne = (test: string) => ownNames.some((name) => index.bytes(test)?.includes(name));
  return new Map(tests.map((test) => [test, namesOne(test) ? rank.namesEditedSymbol : rank.other]));
}
