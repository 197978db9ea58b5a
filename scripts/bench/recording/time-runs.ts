// Usage: time-runs.ts ROUNDS TEXT, in a project. Runs the test files whose path has the text, and prints a `Round[]`.
import { holdsTests } from '../../../src/contracts/code-model.js';
import { hasPassed } from '../../../src/contracts/results.js';
import type { TestGroup } from '../../../src/judge/evidence/examined.js';
import { loadProject } from '../../../src/languages/open-project.js';
import { findLanguage } from '../../../src/languages/registry.js';
import { groupTests } from '../../../src/pipeline/check/group-tests.js';
import { openSession } from '../../../src/pipeline/session.js';
import { instrumentAll, withProbedSources } from '../../../src/pipeline/survey/probed-sources.js';
import { runTests } from '../../../src/runners/run-tests.js';
import { cpuSecondsSpent } from '../processes.js';

interface Timed {
  /** Of the processor, for Ghost and the runner together. */
  seconds: number;
  passed: number;
}

export type Round = Record<'plain' | 'recorded' | 'probed', Timed>;

const [count, text = ''] = process.argv.slice(2);
const session = await openSession({ project: await loadProject(process.cwd()), emit() {}, sandbox: true });
const { index } = session;
const files = index.graph.files().filter(({ path }) => findLanguage(path));
const paths = files.filter((file) => holdsTests(file) && file.path.includes(text)).map(({ path }) => path);
const grouped = await groupTests(session, paths, {});
const groups = grouped.groups.filter(
  ({ runEnvironment }) => runEnvironment.toolchain.runner.capabilities.records,
);
if (groups.length === 0) {
  console.error(
    grouped.problems[0]?.message ?? 'No test file here has a runner that records. Check --tests.',
  );
  process.exit(1);
}
const sources = files.filter(({ path, test }) => !test && index.scope.generates(path));
const probedSources = await instrumentAll(index, sources);
const probedGroups = groups.map((group) => withProbedSources(index, group, probedSources));

const rounds: Round[] = [];
while (rounds.length < Number(count)) {
  const round = {
    plain: await timeRun(groups),
    recorded: await timeRun(groups, { record: true }),
    probed: await timeRun(probedGroups),
  };
  for (const [way, { seconds, passed }] of Object.entries(round))
    console.error(`${way}: ${passed} passed in ${seconds.toFixed(2)} s`);
  rounds.push(round);
}
await session.services.close();
console.log(JSON.stringify(rounds));

async function timeRun(toRun: TestGroup[], { record = false } = {}): Promise<Timed> {
  const before = cpuSecondsSpent();
  let passed = 0;
  for (const { runEnvironment, files } of toRun) {
    const run = await runTests(runEnvironment, files, { record });
    if (run.status === 'broken') throw new Error(run.message);
    if (record && !run.recordings?.size) throw new Error('The run was not recorded.');
    passed += run.results.filter(hasPassed).length;
  }
  if (passed === 0)
    throw new Error('No test passed. Set the project up, so that `ghost check` passes in it.');
  return { seconds: cpuSecondsSpent() - before, passed };
}
