// A vitest that is set up for Ghost, and that reports in its messages.
import { copyFileSync, readFileSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { failFile } from '../../node/sandboxed/report.cjs';
import { leaveOutUnsupported } from './left-out.mjs';
import { describeError, listTasks, sendFile } from './results.cjs';

/** What a worker thread cannot do, and a process can. */
const beyondThreads = /not supported in workers|did not self-register|not context.aware/;
const droppedOptions =
  /^(?:--|watch|ui|open|api|coverage|reporters?|outputFile|update|changed|related|shard|inspect.*|standalone)$/;

export async function openVitest(settings, files, mayUseThreads) {
  Object.assign(process.env, {
    TEST: 'true',
    VITEST: 'true',
    GHOST_VITEST_MAIN: fileURLToPath(import.meta.url),
  });
  /** Whether it was Ghost that chose threads. */
  const pool = { chosen: false };
  let onUpdate;
  const reporter = { onTaskUpdate: () => onUpdate?.() };
  const vitest = await startInPackageOrWorkspace(settings, (chosen) =>
    create(chosen, files, [reporter], mayUseThreads ? [preferThreads(chosen, files, pool)] : []),
  );
  const reportLeftOut = leaveOutUnsupported(vitest);

  /** Reports what `run` does, and gives the files that need a process of their own. */
  async function report(tests, run, inThreads = pool.chosen) {
    const progress = { vitest, files: tests, inThreads, reported: new Set(), again: new Set() };
    onUpdate = () => sendFinished(progress);
    await run();
    sendFinished(progress);
    const stray = unhandledErrors(vitest).find((error) => !progress.reported.has(error));
    if (stray) {
      // A worker died. Leaving without `end` has Ghost find the file that killed it.
      console.error(describeError(stray).message);
      process.exit(1);
    }
    if (progress.reported.size === 0) process.exitCode = 0;
    return [...progress.again];
  }

  /** The whole of a run, as the command makes it. This vitest is of no use afterwards. */
  async function runOnce(tests) {
    await reportLeftOut(tests);
    const again = await report(tests, () => start(tests));
    const failure = await tearDown(vitest);
    if (failure) for (const file of tests) failFile(file, failure);
    return again;
  }

  async function start(tests) {
    if (vitest.projects.length === 0) return;
    const asked = new Set(tests);
    // vitest takes a file name for a substring, and would run a.test.tsx along with a.test.ts.
    for (const project of vitest.projects)
      project.filterFiles = (found) => found.filter((file) => asked.has(file));
    await vitest.start(tests).catch((error) => {
      if (error?.code !== 'VITEST_FILES_NOT_FOUND') throw error;
      process.exitCode = 0;
    });
  }

  return { vitest, pool, report, reportLeftOut, runOnce };
}

/** Gives the failure, if the teardown of a global setup would fail vitest's own command. */
async function tearDown(vitest) {
  if (![vitest, ...vitest.projects].some(({ config }) => config.globalSetup?.length > 0)) return undefined;
  const status = process.exitCode;
  process.exitCode = 0;
  try {
    await vitest.close();
    if (!process.exitCode) return undefined;
    const message = `The teardown of a global setup set the exit status to ${process.exitCode}.`;
    return { assertion: true, message, frames: [] };
  } catch (error) {
    return describeError(error);
  } finally {
    process.exitCode = status;
  }
}

function sendFinished({ vitest, files, inThreads, reported, again }) {
  const finished = vitest.state
    .getFiles()
    .filter((task) => ['pass', 'fail', 'skip'].includes(task.result?.state));
  for (const task of finished.filter((each) => !reported.has(each.id))) {
    reported.add(task.id);
    const errors = listTasks(task).flatMap((each) => each.result?.errors ?? []);
    if (inThreads && errors.some(({ message }) => beyondThreads.test(message))) again.add(task.filepath);
    else sendFile(task);
  }
  for (const error of unhandledErrors(vitest).filter(
    (each) => each?.VITEST_TEST_PATH && !reported.has(each),
  )) {
    reported.add(error);
    // Up to vitest 2, the path is relative to the project of the file.
    const paths = vitest.projects.map(({ config }) => resolve(config.root, error.VITEST_TEST_PATH));
    const file = paths.find((path) => files.includes(path));
    if (file && !again.has(file)) failFile(file, describeUnhandled(error));
  }
}

/** A member's configuration may work only as one of its workspace's projects, as when it takes in the workspace's own. */
async function startInPackageOrWorkspace(settings, start) {
  try {
    return await start(settings);
  } catch (error) {
    if (!settings.workspace) throw error;
    const member = process.cwd();
    process.chdir(settings.workspace.folder);
    const vitest = await start({ ...settings, args: settings.workspace.args }).catch(() => undefined);
    if (!vitest?.projects.some(({ config }) => resolve(config.root) === member)) throw error;
    return vitest;
  }
}

async function create({ installed, args, scratch, standIn }, files, reporters, plugins) {
  const api = await import(pathToFileURL(join(realpathSync(installed), 'dist/node.js')));
  const setupFile = join(scratch, 'ghost-setup.js');
  // Outside node_modules, so that vitest runs it anew for each file and gives it the right `vitest`.
  copyFileSync(new URL('./setup.js', import.meta.url), setupFile);
  const options = {
    ...scriptOptions(api, args),
    ...{ run: true, watch: false, bail: 0, cache: false, allowOnly: true, reporters },
    ...{ api: false, ui: false, silent: true, coverage: { enabled: false } },
    ...(standIn && { passWithNoTests: true }),
    // A worker interrupts a call with a signal, which only a process's main thread gets.
    ...(process.env.GHOST_WORKER && { pool: 'forks' }),
  };
  const overrides = { plugins, server: { fs: { strict: false } } };
  const vitest = standIn
    ? await (await import('./stand-in.mjs')).create(api, options, overrides, {
        ...standIn,
        files,
        installed,
      })
    : await api.createVitest('test', options, overrides);
  for (const { config } of vitest.projects) config.setupFiles = [setupFile, ...config.setupFiles];
  for (const { config } of [vitest, ...vitest.projects]) {
    config.snapshotOptions.updateSnapshot = 'none';
    config.bail = 0;
  }
  return vitest;
}

function scriptOptions({ parseCLI }, args) {
  const { exclude, ...options } =
    parseCLI?.(['vitest', ...args], { allowUnknownOptions: true }).options ?? {};
  const kept = Object.entries(options).filter(([name]) => !droppedOptions.test(name));
  return { ...Object.fromEntries(kept), ...(exclude ? { cliExclude: [exclude].flat() } : {}) };
}

/** Threads start sooner, but share the process's time zone. */
function preferThreads({ args }, files, pool) {
  return {
    name: 'ghost:threads',
    config: {
      order: 'pre',
      handler({ test = {} }) {
        const chooses =
          test.pool || test.poolOptions || test.execArgv || test.env?.TZ || args.join().includes('--pool');
        pool.chosen = !chooses && ![...files, test.setupFiles ?? []].flat().some(setsTimeZone);
        return pool.chosen ? { test: { pool: 'threads' } } : undefined;
      },
    },
  };
}

export function setsTimeZone(file) {
  try {
    return /\bTZ\b|timeZone/.test(readFileSync(resolve(file), 'utf8'));
  } catch {
    return false;
  }
}

function unhandledErrors(vitest) {
  return vitest.config.dangerouslyIgnoreUnhandledErrors ? [] : vitest.state.getUnhandledErrors();
}

function describeUnhandled(thrown) {
  const error = describeError(thrown);
  return { ...error, message: `Unhandled error: ${error.message}` };
}
