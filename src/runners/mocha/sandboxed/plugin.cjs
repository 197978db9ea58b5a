// mocha loads this with `--require`. Once it has read its options and found its files, this chooses which to load.
const { readFileSync, realpathSync } = require('node:fs');
const { join, resolve } = require('node:path');
require('../../node/sandboxed/list-loaded.cjs');
const { describe, send } = require('../../node/sandboxed/report.cjs');
const { chooseFiles } = require('./choose-files.cjs');
const { followRun } = require('./follow-run.cjs');
const { saveSummary, summary } = require('./summary.cjs');

const job = JSON.parse(readFileSync(process.env.GHOST_MOCHA_JOB, 'utf8'));
const exit = process.exit.bind(process);
const Mocha = findMocha();
const { loadFiles, loadFilesAsync } = Mocha.prototype;
/** The file that is being loaded. */
let loading;

if (loadFilesAsync) {
  Mocha.prototype.loadFilesAsync = async function (...args) {
    for (const fail of eachFile(this)) await loadFilesAsync.apply(this, args).catch(fail);
  };
} else {
  Mocha.prototype.loadFiles = function () {
    for (const fail of eachFile(this)) {
      try {
        loadFiles.call(this);
      } catch (error) {
        fail(error);
      }
    }
  };
}

process.on('uncaughtExceptionMonitor', (error) => {
  summary.lateError ??= describe(error);
  saveSummary(job);
});
process.on('exit', (code) => {
  if (!loading) return;
  const message = `The file ended the process with status ${code} as it loaded.`;
  summary.unloadable.push({ file: loading, error: summary.lateError ?? describe(message) });
  saveSummary(job);
});

/** The class that the command line uses. Its file has a different ending from version to version. */
function findMocha() {
  const folder = realpathSync(job.installed);
  return ['lib/mocha.cjs', 'lib/mocha.js'].map((name) => require.cache[join(folder, name)]).find(Boolean)
    .exports;
}

/** Makes each file in turn the only one of `mocha.files`, and gives the function that hears of its failure. */
function* eachFile(mocha) {
  const setUpFiles = [mocha.options.file ?? []].flat().map((file) => resolve(file));
  const collected = mocha.files.map((file) => resolve(file)).filter((file) => file !== __filename);
  const chosen = chooseFiles([...new Set([...collected, ...job.extra])], setUpFiles, job, mocha.options);
  summary.hasOtherFiles = chosen.hasOthers;
  followRun(mocha, job, chosen, () => loading);
  for (const file of chosen.loaded) {
    const isWanted = chosen.wanted.includes(file);
    mocha.files = [file];
    loading = file;
    if (isWanted) send('start', { file });
    yield (thrown) => {
      const error = describe(thrown);
      // No test can do without what `--file` names.
      const lost = setUpFiles.includes(file) ? chosen.wanted : [file];
      summary.unloadable.push(...lost.map((other) => ({ file: other, error })));
    };
    if (isWanted) send('pause', { file });
  }
  loading = undefined;
  mocha.files = chosen.loaded;
  if (summary.unloadable.length === 0) return;
  saveSummary(job);
  exit(1);
}
