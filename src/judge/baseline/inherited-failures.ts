// Whether a failing test, and its failure, were there before the work began.

import { isDeepStrictEqual } from 'node:util';
import type { CodeIndex } from '../../analyse/code-index.js';
import { withLayer } from '../../analyse/source-context.js';
import { type Failure, testIdKey } from '../../contracts/results.js';
import type { RunEnvironment } from '../../contracts/runner.js';
import type { Versions } from '../../contracts/versions.js';
import { findLanguage } from '../../languages/registry.js';
import { isSetting } from '../../languages/settings.js';
import { headCommit, readFilesAtCommit } from '../../project/git.js';
import { listChangedFiles } from '../../project/since.js';
import { runTests } from '../../runners/run-tests.js';
import { filterBeyondTheGraph } from '../../select/beyond-the-graph.js';
import type { FailedTest } from '../evidence/examined.js';
import { listFailedTests } from '../evidence/examined.js';
import { listPendingFiles, removeNewFiles } from './earlier-states.js';
import { readVersions, toLayer } from './versions.js';

/** Such as `uv.lock`, `package-lock.json` and `requirements-dev.txt`. */
const pinsPackages = /(\.lockb?|-lock\.(json|yaml)|(^|\/)requirements[^/]*\.txt)$/;

/**
 * Those of the failed tests that the commit `since` has, and that fail there too, with its own tests and data. Any
 * other failure came with the work under review, though it be that of a new test.
 */
export async function findFailingAtBase(
  runEnvironment: RunEnvironment,
  index: CodeIndex,
  since: string,
  changed: string[],
  failed: FailedTest[],
): Promise<FailedTest[]> {
  if (failed.length === 0) return [];
  const testFiles = [...new Set(failed.map(({ file }) => file))];
  const loaded = [...new Set(testFiles.flatMap((file) => [file, ...index.graph.dependencies(file)]))];
  const base = await readVersions(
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
  if (changed.some(isSetting) || filterBeyondTheGraph(index, added).length > 0 || added.some(stillLoads))
    return [];
  // A command runs whatever it finds, new tests included.
  if (added.length > 0 && !testFiles.every(findLanguage)) return [];
  return findFailingAtCommit(runEnvironment, index, { commit: since, versions: base }, failed);
}

/** The same for work that is not committed yet. Nothing outside a repository. */
export async function findFailingAtHead(
  runEnvironment: RunEnvironment,
  index: CodeIndex,
  failed: FailedTest[],
): Promise<FailedTest[] | undefined> {
  const { root } = runEnvironment.project;
  if (failed.length === 0 || !(await headCommit(root))) return undefined;
  const files = new Set([...(await listChangedFiles(root, 'HEAD')), ...failed.map(({ file }) => file)]);
  // A layer cannot install the packages of then.
  if ([...files].some((file) => pinsPackages.test(file))) return [];
  const head = await readVersions(root, index, [...files], 'HEAD');
  if ([...head.values()].some(({ differs }) => differs))
    return findFailingAtCommit(runEnvironment, index, { commit: 'HEAD', versions: head }, failed);
  return failed.filter(({ file }) => hasTestFile(head, file));
}

/** The files of these tests that are as the commit has them. */
export async function findCommittedTests(
  root: string,
  index: CodeIndex,
  failed: FailedTest[],
  commit: string,
): Promise<Set<string>> {
  const files = [...new Set(failed.map(({ file }) => file))];
  const committed = await readFilesAtCommit(root, commit, files);
  // git may have checked a file out with other line ends.
  const normalise = (bytes?: Buffer) => bytes?.toString('latin1').replaceAll('\r\n', '\n');
  const isUnchanged = (file: string) => normalise(committed.get(file)) === normalise(index.bytes(file));
  return new Set(files.filter((file) => committed.has(file) && isUnchanged(file)));
}

async function findFailingAtCommit(
  runEnvironment: RunEnvironment,
  index: CodeIndex,
  { commit, versions }: { commit: string; versions: Versions },
  failed: FailedTest[],
): Promise<FailedTest[]> {
  const { root } = runEnvironment.project;
  const layer = new Map([...versions].map(([file, { content }]) => [file, content]));
  const testFiles = failed.map(({ file }) => file).filter((file) => hasTestFile(versions, file));
  const then = await collectFailures(withLayer(runEnvironment, layer), testFiles);
  const failing = failed.filter((one) => then.has(testIdKey(one)));
  if (failing.length === 0) return [];

  // The new files were still there, and one such as a migration fails the old code too.
  const pending = await listPendingFiles(root, index, commit);
  const added = pending.filter((file) => !versions.has(file));
  const emptied = toLayer(await removeNewFiles(root, index, added, commit));
  if (emptied.size === 0) return failing;
  const without = await collectFailures(
    withLayer(runEnvironment, new Map([...layer, ...emptied])),
    testFiles,
  );
  return failing.filter((one) => isSameFailure(then.get(testIdKey(one)), without.get(testIdKey(one))));
}

async function collectFailures(
  runEnvironment: RunEnvironment,
  testFiles: string[],
): Promise<Map<string, Failure>> {
  const run = await runTests(runEnvironment, testFiles, { asWritten: true });
  const failures = listFailedTests(run.status === 'ran' ? run.results : []);
  return new Map(failures.map((one) => [testIdKey(one), one.failure]));
}

/** Not by the message, which may hold a time or an address. */
function isSameFailure(one?: Failure, other?: Failure): boolean {
  if (!one || !other) return false;
  return one.kind === other.kind && one.type === other.type && isDeepStrictEqual(one.frames, other.frames);
}

/** The file that declares a test command need not be committed for the tests to be. */
function hasTestFile(commit: Versions, testFile: string): boolean {
  return commit.has(testFile) || testFile === 'ghost.toml';
}
