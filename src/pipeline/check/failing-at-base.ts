import { isDeepStrictEqual } from 'node:util';
import type { CodeIndex } from '../../analyse/code-index.js';
import { withLayer } from '../../analyse/source-context.js';
import { type Failure, testIdKey } from '../../contracts/results.js';
import type { RunEnvironment } from '../../contracts/run-environment.js';
import { layerOf, type Past, readPast } from '../../judge/past.js';
import { languageOf } from '../../languages/registry.js';
import { isSetting } from '../../languages/settings.js';
import { headCommit } from '../../project/git.js';
import { differingFrom } from '../../project/since.js';
import { runTests } from '../../runners/run-tests.js';
import { beyondTheGraph } from '../../select/beyond-the-graph.js';
import { pendingFiles, withoutNewFiles } from './new-files.js';
import { type Failed, failuresAmong } from './rerun.js';

/** Such as `uv.lock`, `package-lock.json` and `requirements-dev.txt`. */
const pinsPackages = /(\.lockb?|-lock\.(json|yaml)|(^|\/)requirements[^/]*\.txt)$/;

/**
 * Those of the failed tests that the commit `since` has, and that fail there too, with its own tests and data. Any
 * other failure came with the work under review, though it be that of a new test.
 */
export async function failingAtBase(
  runEnvironment: RunEnvironment,
  index: CodeIndex,
  { since, changed }: { since: string; changed: string[] },
  failed: Failed[],
): Promise<Failed[]> {
  if (failed.length === 0) return [];
  const testFiles = [...new Set(failed.map(({ file }) => file))];
  const loaded = [...new Set(testFiles.flatMap((file) => [file, ...index.graph.dependencies(file)]))];
  const base = await readPast(
    runEnvironment.project.root,
    index,
    [...new Set([...changed, ...loaded])],
    since,
  );
  // A layer cannot install the packages of then, and a new file may be what fails it now.
  const added = changed.filter((file) => !base.has(file) && !testFiles.includes(file));
  const importers = (file: string) => loaded.filter((one) => index.graph.imports(one).includes(file));
  // Unless only the new work imports it, it still acts there: a `conftest.py`, or a module that hides another.
  const stillLoads = (file: string) =>
    loaded.includes(file) &&
    (importers(file).length === 0 || importers(file).some((one) => !changed.includes(one)));
  if (changed.some(isSetting) || beyondTheGraph(index, added).length > 0 || added.some(stillLoads)) return [];
  // A command runs whatever it finds, new tests included.
  if (added.length > 0 && !testFiles.every(languageOf)) return [];
  return failingIn(runEnvironment, index, { commit: since, versions: base }, failed);
}

/** The same for work that is not committed yet. Nothing outside a repository. */
export async function failingAtHead(
  runEnvironment: RunEnvironment,
  index: CodeIndex,
  failed: Failed[],
): Promise<Failed[] | undefined> {
  const { root } = runEnvironment.project;
  if (failed.length === 0 || !(await headCommit(root))) return undefined;
  const files = new Set([...(await differingFrom(root, 'HEAD')), ...failed.map(({ file }) => file)]);
  // A layer cannot install the packages of then.
  if ([...files].some((file) => pinsPackages.test(file))) return [];
  const head = await readPast(root, index, [...files], 'HEAD');
  if ([...head.values()].some(({ differs }) => differs))
    return failingIn(runEnvironment, index, { commit: 'HEAD', versions: head }, failed);
  return failed.filter(({ file }) => isIn(head, file));
}

async function failingIn(
  runEnvironment: RunEnvironment,
  index: CodeIndex,
  { commit, versions }: { commit: string; versions: Past },
  failed: Failed[],
): Promise<Failed[]> {
  const { root } = runEnvironment.project;
  const layer = new Map([...versions].map(([file, { content }]) => [file, content]));
  const testFiles = failed.map(({ file }) => file).filter((file) => isIn(versions, file));
  const then = await failuresIn(withLayer(runEnvironment, layer), testFiles);
  const failing = failed.filter((one) => then.has(testIdKey(one)));
  if (failing.length === 0) return [];

  // The new files were still there, and one such as a migration fails the old code too.
  const pending = await pendingFiles(root, index, commit);
  const added = pending.filter((file) => !versions.has(file));
  const emptied = layerOf(await withoutNewFiles(root, index, added, commit));
  if (emptied.size === 0) return failing;
  const without = await failuresIn(withLayer(runEnvironment, new Map([...layer, ...emptied])), testFiles);
  return failing.filter((one) => isSameFailure(then.get(testIdKey(one)), without.get(testIdKey(one))));
}

async function failuresIn(
  runEnvironment: RunEnvironment,
  testFiles: string[],
): Promise<Map<string, Failure>> {
  const run = await runTests(runEnvironment, testFiles, { asWritten: true });
  const failures = failuresAmong(run.status === 'ran' ? run.results : []);
  return new Map(failures.map((one) => [testIdKey(one), one.failure]));
}

/** Not by the message, which may hold a time or an address. */
function isSameFailure(one?: Failure, other?: Failure): boolean {
  if (!one || !other) return false;
  return one.kind === other.kind && one.type === other.type && isDeepStrictEqual(one.frames, other.frames);
}

/** The file that declares a test command need not be committed for the tests to be. */
function isIn(commit: Past, testFile: string): boolean {
  return commit.has(testFile) || testFile === 'ghost.toml';
}
