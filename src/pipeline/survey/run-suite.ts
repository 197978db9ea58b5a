// Runs tests on instrumented copies of the sources, to see which branches they take. The test map learns from the run.
import type { CodeIndex } from '../../analyse/code-index.js';
import type { CodeSymbol, FileModel } from '../../contracts/code-model.js';
import { holdsTests } from '../../contracts/code-model.js';
import { hasPassed } from '../../contracts/results.js';
import { findLanguage } from '../../languages/registry.js';
import { GhostError } from '../../project/error.js';
import { listTakenBranches } from '../../runners/process/probe-log.js';
import { openTestsRunning } from '../../select/tests-running.js';
import type { CoverageRun } from '../../state/coverage-run.js';
import { groupTests } from '../check/group-tests.js';
import { runRecorded } from '../run-recorded.js';
import type { Session } from '../session.js';
import { instrumentAll, type ProbedSources, withProbedSources } from './probed-sources.js';

/** Each test file logs its own branches, and the log has a limit. */
const filesAtOnce = 100;

interface SuiteOptions {
  /** Leaves out the tests that the test map knows to run none of the sources' code. */
  narrows: boolean;
  signal?: AbortSignal;
}

/** Only the tests of these sources' languages run. A source whose tests could not is left out of `taken`, and `problems` says why. */
export async function runSuite(
  session: Session,
  sources: FileModel[],
  { narrows, signal }: SuiteOptions,
): Promise<Omit<CoverageRun, 'stamp'> & { problems: string[] }> {
  const { index, testMap, emit } = session;
  const testsRunning = await openTestsRunning(index, testMap);
  const probed = await instrumentAll(index, sources);
  const all = listSuite(index, sources);
  const { files: paths, only } = narrows
    ? testsRunning.choose(all, listProbedSymbols(sources, probed))
    : { files: all, only: [] };
  const { groups, problems } = await groupTests(session, paths, { signal });
  const hits = new Set<number>();
  const counts = { passed: 0, failing: [] as string[] };
  const inGroups = new Set(groups.flatMap(({ files }) => files));
  const unrun = problems.length > 0 ? paths.filter((path) => !inGroups.has(path)) : [];
  let done = 0;
  for (const group of groups) {
    const probedGroup = withProbedSources(index, group, probed);
    for (let at = 0; at < group.files.length; at += filesAtOnce) {
      const files = group.files.slice(at, at + filesAtOnce);
      emit({ type: 'progress', message: 'Measuring coverage', done, total: inGroups.size });
      done += files.length;
      const batch = {
        ...probedGroup,
        files,
        only: only.filter(({ file }) => files.includes(file)),
      };
      const run = await runRecorded(session, batch, { asWritten: false, env: {} }).catch((error) => {
        if (error instanceof GhostError)
          return { status: 'broken' as const, code: error.code, message: error.message };
        throw error;
      });
      if (run.status === 'broken') {
        problems.push(new GhostError(run.code, run.message));
        unrun.push(...files);
        continue;
      }
      for (const id of listTakenBranches(run)) hits.add(id);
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
  await testMap.save();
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

export function listSuite(index: CodeIndex, sources: FileModel[]): string[] {
  const findFamily = ({ member, language }: FileModel) => member?.family ?? language;
  const families = new Set(sources.map(findFamily));
  return index.graph
    .files()
    .filter((file) => holdsTests(file) && families.has(findFamily(file)))
    .map(({ path }) => path)
    .filter((path) => findLanguage(path) && !index.problem(path));
}

function listProbedSymbols(sources: FileModel[], probed: ProbedSources): CodeSymbol[] {
  return sources.flatMap(({ path, symbols }) => {
    const names = new Set(probed.get(path)?.branches.map(({ symbol }) => symbol));
    return symbols.filter(({ name }) => names.has(name));
  });
}
