// Usage: warm.mjs SETTINGS
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { send } from '../../node/sandboxed/report.cjs';
import { serveJobs, withOwnTemporaryFolder } from '../../node/sandboxed/serve-jobs.cjs';
import { editedSince, remember } from '../../node/sandboxed/warm.cjs';
import { addNewerApi } from './older-api.mjs';
import { openVitest, setsTimeZone } from './session.mjs';
import { expectThreads, keepSpareThreads, loadDomEarly } from './spare-threads.mjs';
import { watchVueTypes } from './vue-types.mjs';

const settings = JSON.parse(process.argv.pop());
const jobFile = join(settings.scratch, 'job.json');
/** A file's time can lag the clock by one tick of the kernel's. */
const tickMs = 20;

process.env.GHOST_JOB = jobFile;
const session = await withOwnTemporaryFolder(settings.scratch, () => openVitest(settings, [], true));
const { vitest } = session;
let lastJobAt = 0;
let whyVueIsSpent;

addNewerApi(vitest);
loadDomEarly(vitest, settings.installed);
if (canRunAgain()) {
  whyVueIsSpent = watchVueTypes(vitest);
  await warmUp();
  serveJobs({ run, rest, cancel: () => vitest.cancelCurrentRun('keyboard-input') });
} else {
  rememberConfiguration();
  serveJobs({ run: runOnce });
}

/** Before vitest 1.6 there is no API for it. A global setup would go on holding the code that it first met. */
function canRunAgain() {
  const holdsState = ({ config }) => config.globalSetup?.length > 0 || config.isolate === false;
  if (vitest.projects.length === 0) return false;
  return Boolean(vitest.invalidateFile) && ![vitest, ...vitest.projects].some(holdsState);
}

async function warmUp() {
  const file = join(settings.scratch, 'warm-up.test.ts');
  writeFileSync(file, "import { test } from 'vitest';\ntest('starts', (): void => {});\n");
  writeFileSync(jobFile, '{}');
  rememberConfiguration();
  await (vitest.standalone ?? vitest.init).call(vitest);
  lastJobAt = Date.now();
  await vitest.runTestSpecifications([vitest.projects[0].createSpecification(file)]);
}

async function run(job, written) {
  const edited = editedSince(lastJobAt - tickMs);
  lastJobAt = Date.now();
  for (const file of [...written, ...edited]) vitest.invalidateFile(file);
  writeFileSync(jobFile, JSON.stringify(job));
  process.exitCode = 0;
  await session.reportLeftOut(job.tests);
  const inProcesses = session.pool.chosen ? job.tests.filter(setsTimeZone) : [];
  const again = await runFiles(job.tests.filter((file) => !inProcesses.includes(file)));
  const needProcess = [...inProcesses, ...again];
  // There a run cannot choose its pool. With no `end` in its report, the run is made again from cold.
  if (vitest.hasOlderApi && needProcess.length > 0) return { code: 0, spent: whyVueIsSpent() };
  await runFiles(needProcess, 'forks');
  send('end');
  // A file that needed a process has failed once, and is explained by its own results.
  return { code: again.length > 0 ? 0 : process.exitCode, spent: whyVueIsSpent() };
}

async function runFiles(files, pool) {
  const specifications = [];
  for (const file of files) specifications.push(...(await findSpecifications(file, pool)));
  if (specifications.length === 0) return [];
  for (const table of [vitest.state.filesMap, vitest.state.idMap]) table.clear();
  expectThreads(specifications.length);
  return session.report(files, () => vitest.runTestSpecifications(specifications), pool ? false : undefined);
}

async function findSpecifications(file, pool) {
  // It has listed its test files once, and knows the pool of each.
  if (vitest.hasOlderApi) return (await vitest.globTestFiles([file])).filter(([, path]) => path === file);
  return (await findProjects(file)).map((project) => project.createSpecification(file, undefined, pool));
}

/** Asks the patterns first, which spares a walk over the whole project. */
async function findProjects(file) {
  const matching = vitest.projects.filter((project) => settings.standIn || project.matchesTestGlob(file));
  if (matching.length > 0) return matching;
  const found = await vitest.globTestSpecifications([file]);
  return found.filter(({ moduleId }) => moduleId === file).map(({ project }) => project);
}

/** Serves as a start that is already half made. With no `end` in its report, the run is made again from cold. */
async function runOnce({ tests, only, record }) {
  const suits = !settings.standIn && !(session.pool.chosen && tests.some(setsTimeZone));
  writeFileSync(jobFile, JSON.stringify({ only, record }));
  if (suits && (await session.runOnce(tests)).length === 0) send('end');
  return {
    code: process.exitCode ?? 0,
    spent: 'this vitest, or its configuration, allows one run a process',
  };
}

function rest() {
  for (const { vite } of vitest.projects) {
    for (const { moduleGraph } of Object.values(vite.environments ?? { vite }))
      remember(moduleGraph.fileToModulesMap.keys(), 'reloaded');
  }
  keepSpareThreads();
}

function rememberConfiguration() {
  for (const owner of [vitest, ...vitest.projects])
    remember((owner.vite ?? owner.server).config.configFileDependencies, 'fixed');
}
