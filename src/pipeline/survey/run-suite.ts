// Runs the whole suite on instrumented copies of the sources, to see which branches it takes.
import type { CodeIndex } from '../../analyse/code-index.js';
import { withLayer } from '../../analyse/source-context.js';
import type { FileModel } from '../../contracts/code-model.js';
import { holdsTests } from '../../contracts/code-model.js';
import type { Instrumented } from '../../contracts/probes.js';
import { hasPassed } from '../../contracts/results.js';
import { outermostSymbols } from '../../graph/outermost.js';
import type { TestGroup } from '../../judge/evidence/examined.js';
import { findLanguage } from '../../languages/registry.js';
import { GhostError } from '../../project/error.js';
import { isWithin } from '../../project/folders.js';
import { runTests } from '../../runners/run-tests.js';
import type { CoverageRun } from '../../state/coverage-run.js';
import { groupTests } from '../check/group-tests.js';
import { requireLanguage } from '../open-context.js';
import type { Session } from '../session.js';

/** Each test file logs its own branches, and the log has a limit. */
const filesAtOnce = 100;

interface Probed extends Instrumented {
  firstBranch: number;
}

/** Only the tests of these sources' languages run. A source whose tests could not is left out of `taken`, and `problems` says why. */
export async function runSuite(
  session: Session,
  sources: FileModel[],
  signal?: AbortSignal,
): Promise<Omit<CoverageRun, 'stamp'> & { problems: string[] }> {
  const { index, emit } = session;
  const findFamily = ({ member, language }: FileModel) => member?.family ?? language;
  const families = new Set(sources.map(findFamily));
  const tests = index.graph
    .files()
    .filter((file) => holdsTests(file) && families.has(findFamily(file)) && findLanguage(file.path));
  const paths = tests.map(({ path }) => path).filter((path) => !index.problem(path));
  const { groups, problems } = await groupTests(session, paths, { signal });
  const probed = await instrumentAll(index, sources);
  const hits = new Set<number>();
  const counts = { passed: 0, failing: [] as string[] };
  const inGroups = new Set(groups.flatMap(({ files }) => files));
  const unrun = problems.length > 0 ? paths.filter((path) => !inGroups.has(path)) : [];
  let done = 0;
  for (const group of groups) {
    const runEnvironment = withLayer(group.runEnvironment, buildProbeLayer(index, group, probed));
    for (let at = 0; at < group.files.length; at += filesAtOnce) {
      const files = group.files.slice(at, at + filesAtOnce);
      emit({ type: 'progress', message: 'Measuring coverage', done, total: inGroups.size });
      done += files.length;
      const run = await runTests(runEnvironment, files, { env: {} }).catch((error) => {
        if (error instanceof GhostError)
          return { status: 'broken' as const, code: error.code, message: error.message };
        throw error;
      });
      if (run.status === 'broken') {
        problems.push(new GhostError(run.code, run.message));
        unrun.push(...files);
        continue;
      }
      for (const ids of run.hits.values()) for (const id of ids) hits.add(id);
      for (const result of run.results) {
        const { file, outcome } = result;
        const name = result.kind === 'test' ? result.name : '';
        if (outcome.status === 'passed') counts.passed++;
        if (outcome.status !== 'failed') continue;
        counts.failing.push(`${file} ${name}`.trim());
        const cause = name ? undefined : outcome.failure.environment;
        if (cause) problems.push(new GhostError('broken-runner', cause));
        // Where other tests pass, the figure is as the person's own tool would give it.
        if (cause && !run.results.some(hasPassed)) unrun.push(...files);
      }
    }
  }
  const unknown = new Set(unrun.flatMap((test) => index.graph.dependencies(test)));
  const taken = [...probed]
    .filter(([path]) => !unknown.has(path))
    .map(([path, { branches, firstBranch }]) => [
      path,
      branches.filter(({ id }) => hits.has(id)).map(({ id }) => id - firstBranch),
    ]);
  return {
    taken: Object.fromEntries(taken),
    ...counts,
    problems: [...new Set(problems.map(({ message }) => message))],
  };
}

async function instrumentAll(index: CodeIndex, sources: FileModel[]): Promise<Map<string, Probed>> {
  const probed = new Map<string, Probed>();
  let firstBranch = 0;
  for (const source of sources) {
    const { path } = source;
    const probes = await requireLanguage(path).probes();
    const found = probes.instrument(path, index.text(path) ?? '', outermostSymbols(source), { firstBranch });
    probed.set(path, { ...found, firstBranch });
    firstBranch += found.branches.length;
  }
  return probed;
}

/** The package's own files too, since a framework loads some by name. */
function buildProbeLayer(
  index: CodeIndex,
  { runEnvironment, files }: TestGroup,
  probed: Map<string, Probed>,
) {
  const loaded = new Set(files.flatMap((file) => index.graph.dependencies(file)));
  const language = requireLanguage(files[0] ?? '');
  const isOwn = (path: string) =>
    isWithin(path, runEnvironment.toolchain.packageDir) && requireLanguage(path) === language;
  const layer = new Map<string, string>();
  for (const [path, { text, branches }] of probed)
    if (branches.length > 0 && (loaded.has(path) || isOwn(path))) layer.set(path, text);
  return layer;
}
