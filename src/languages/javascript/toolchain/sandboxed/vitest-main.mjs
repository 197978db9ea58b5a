// Usage: vitest-main.mjs SETTINGS FILE...
import { copyFileSync, readFileSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { failFile, send } from './report.cjs';
import { describeError, sendFile, tasksIn } from './vitest-results.cjs';

const [settings, ...allFiles] = process.argv.splice(2);
const { installed, args, scratch, standIn } = JSON.parse(settings);
const setupFile = join(scratch, 'ghost-setup.js');
/** What a worker thread cannot do, and a process can. */
const beyondThreads = /not supported in workers|did not self-register|not context.aware/;
const droppedOptions =
  /^(?:--|watch|ui|open|api|coverage|reporters?|outputFile|update|changed|related|shard|inspect.*|standalone)$/;

Object.assign(process.env, {
  TEST: 'true',
  VITEST: 'true',
  GHOST_VITEST_MAIN: fileURLToPath(import.meta.url),
});
// Outside node_modules, so that vitest runs it anew for each file and gives it the right `vitest`.
copyFileSync(new URL('./vitest-setup.js', import.meta.url), setupFile);

try {
  const api = await import(pathToFileURL(join(realpathSync(installed), 'dist/node.js')));
  const again = await run(api, allFiles, true);
  if (again.length > 0) {
    process.exitCode = 0;
    await run(api, again, false);
  }
  send('end');
} catch (error) {
  send('broken', { message: describeError(error).message });
  process.exitCode = 1;
}
process.exit();

/** Returns the files that need a process of their own. */
async function run(api, files, mayUseThreads) {
  const reported = new Set();
  const again = new Set();
  const pool = { chosen: false };
  const reporter = { onTaskUpdate: () => report() };
  const vitest = await create(api, files, [reporter], mayUseThreads ? [preferThreads(files, pool)] : []);

  function report() {
    const finished = vitest.state
      .getFiles()
      .filter((task) => ['pass', 'fail', 'skip'].includes(task.result?.state));
    for (const task of finished.filter((each) => !reported.has(each.id))) {
      reported.add(task.id);
      const errors = tasksIn(task).flatMap((each) => each.result?.errors ?? []);
      if (pool.chosen && errors.some(({ message }) => beyondThreads.test(message))) again.add(task.filepath);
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

  await vitest.start(files).catch((error) => {
    if (error?.code !== 'VITEST_FILES_NOT_FOUND') throw error;
    process.exitCode = 0;
  });
  report();
  const stray = unhandledErrors(vitest).find((error) => !reported.has(error));
  if (stray) {
    // A worker died. Leaving without `end` has Ghost find the file that killed it.
    console.error(describeError(stray).message);
    process.exit(1);
  }
  if (reported.size === 0) process.exitCode = 0;
  return [...again];
}

async function create(api, files, reporters, plugins) {
  const options = {
    ...scriptOptions(api),
    ...{ run: true, watch: false, bail: 0, cache: false, allowOnly: true, passWithNoTests: true, reporters },
    ...{ api: false, ui: false, silent: true, coverage: { enabled: false }, typecheck: { enabled: false } },
  };
  const overrides = { plugins, server: { fs: { strict: false } } };
  const vitest = standIn
    ? await (await import('./vitest-stand-in.mjs')).create(api, options, overrides, {
        ...standIn,
        files,
        installed,
      })
    : await api.createVitest('test', options, overrides);
  const asked = new Set(files);
  for (const project of vitest.projects) {
    // vitest takes a file name for a substring, and would run a.test.tsx along with a.test.ts.
    project.filterFiles = (found) => found.filter((file) => asked.has(file));
    if (!project.config.browser?.enabled)
      project.config.setupFiles = [setupFile, ...project.config.setupFiles];
  }
  for (const { config } of [vitest, ...vitest.projects]) {
    config.snapshotOptions.updateSnapshot = 'none';
    config.bail = 0;
  }
  return vitest;
}

function scriptOptions({ parseCLI }) {
  const { exclude, ...options } =
    parseCLI?.(['vitest', ...args], { allowUnknownOptions: true }).options ?? {};
  const kept = Object.entries(options).filter(([name]) => !droppedOptions.test(name));
  return { ...Object.fromEntries(kept), ...(exclude ? { cliExclude: [exclude].flat() } : {}) };
}

/** Threads start sooner, but share the process's time zone. */
function preferThreads(files, pool) {
  const setsTimeZone = (file) => {
    try {
      return /\bTZ\b|timeZone/.test(readFileSync(resolve(file), 'utf8'));
    } catch {
      return false;
    }
  };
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

function unhandledErrors(vitest) {
  return vitest.config.dangerouslyIgnoreUnhandledErrors ? [] : vitest.state.getUnhandledErrors();
}

function describeUnhandled(thrown) {
  const error = describeError(thrown);
  return { ...error, message: `Unhandled error: ${error.message}` };
}
