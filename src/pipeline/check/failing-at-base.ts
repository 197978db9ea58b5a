import type { CodeIndex } from '../../analyse/code-index.js';
import { type Past, readPast } from '../../judge/past.js';
import { languageOf } from '../../languages/registry.js';
import { isSetting } from '../../languages/settings.js';
import { headCommit } from '../../project/git.js';
import { differingFrom } from '../../project/since.js';
import { testIdKey } from '../../run/outcome.js';
import { runTests } from '../../run/run-tests.js';
import { withLayer } from '../../run/site.js';
import type { Workplace } from '../../run/workplace.js';
import { beyondTheGraph } from '../beyond-the-graph.js';
import { type Failed, failuresAmong } from './rerun.js';

/**
 * Those of the failed tests that the commit `since` has, and that fail there too, with its own tests and data. Any
 * other failure came with the work under review, though it be that of a new test.
 */
export async function failingAtBase(
  workplace: Workplace,
  index: CodeIndex,
  { since, changed }: { since: string; changed: string[] },
  failed: Failed[],
): Promise<Failed[]> {
  if (failed.length === 0) return [];
  const testFiles = [...new Set(failed.map(({ file }) => file))];
  const loaded = [...new Set(testFiles.flatMap((file) => [file, ...index.graph.dependencies(file)]))];
  const base = await readPast(workplace.project.root, index, [...new Set([...changed, ...loaded])], since);
  // A layer can neither install the packages of then nor take a new file away.
  const added = changed.filter((file) => !base.has(file) && !testFiles.includes(file));
  const importers = (file: string) => loaded.filter((one) => index.graph.imports(one).includes(file));
  // Unless only the new work imports it, it still acts there: a `conftest.py`, or a module that hides another.
  const stillLoads = (file: string) =>
    loaded.includes(file) &&
    (importers(file).length === 0 || importers(file).some((one) => !changed.includes(one)));
  if (changed.some(isSetting) || beyondTheGraph(index, added).length > 0 || added.some(stillLoads)) return [];
  // A command runs whatever it finds, new tests included.
  if (added.length > 0 && !testFiles.every(languageOf)) return [];
  return failingIn(workplace, base, failed);
}

/** The same for work that is not committed yet. Nothing outside a repository. */
export async function failingAtHead(
  workplace: Workplace,
  index: CodeIndex,
  failed: Failed[],
): Promise<Failed[] | undefined> {
  const { root } = workplace.project;
  if (failed.length === 0 || !(await headCommit(root))) return undefined;
  const files = new Set([...(await differingFrom(root, 'HEAD')), ...failed.map(({ file }) => file)]);
  const head = await readPast(root, index, [...files], 'HEAD');
  if ([...head.values()].some(({ differs }) => differs)) return failingIn(workplace, head, failed);
  return failed.filter(({ file }) => isIn(head, file));
}

async function failingIn(workplace: Workplace, commit: Past, failed: Failed[]): Promise<Failed[]> {
  const layer = new Map([...commit].map(([file, { content }]) => [file, content]));
  const testFiles = failed.map(({ file }) => file).filter((file) => isIn(commit, file));
  const run = await runTests(withLayer(workplace, layer), testFiles, { asWritten: true });
  const failing = new Set(failuresAmong(run.status === 'ran' ? run.results : []).map(testIdKey));
  return failed.filter((one) => failing.has(testIdKey(one)));
}

/** The file that declares a test command need not be committed for the tests to be. */
function isIn(commit: Past, testFile: string): boolean {
  return commit.has(testFile) || testFile === 'ghost.toml';
}
