// Usage: warm.cjs SETTINGS
const { realpathSync } = require('node:fs');
const { Session } = require('node:inspector');
const { fileURLToPath } = require('node:url');
const { createRequire } = require('node:module');
const reporter = require('./reporter.cjs');
const { lingerMs, send } = require('../../node/sandboxed/report.cjs');
const { remember } = require('../../node/sandboxed/warm.cjs');
const { die, serveJobs, withOwnTemporaryFolder } = require('../../node/sandboxed/serve-jobs.cjs');

const { installed, flags, exitsAtOnce, manyFiles, scratch } = JSON.parse(process.argv.pop());
const fromJest = createRequire(`${realpathSync(installed)}/`);

const seen = new Set();

async function main() {
  tellFilesApartByChangeTime();
  // jest settles on its cache folder as it loads. A file that is no test has it read its configuration and no more.
  await withOwnTemporaryFolder(scratch, () => runJest([__filename]));
  serveJobs({ run, rest });
}

function rest() {
  remember(seen, 'reloaded');
  remember(importedModules(), 'fixed');
}

/** Such as a configuration and what it imports. Node lists ES modules only to a debugger. */
function importedModules() {
  const [session, paths] = [new Session(), []];
  session.connect();
  session.on('Debugger.scriptParsed', ({ params: { url, isModule, executionContextId } }) => {
    if (isModule && executionContextId === 1 && url.startsWith('file:')) paths.push(fileURLToPath(url));
  });
  session.post('Debugger.enable');
  session.disconnect();
  return paths;
}

/** jest keeps compiled files by their modification time, which a tool can set back. */
function tellFilesApartByChangeTime() {
  const fromTransform = ['@jest/core', '@jest/transform'].reduce(
    (from, name) => createRequire(from.resolve(name)),
    fromJest,
  );
  const fs = fromTransform('graceful-fs');
  const { statSync } = fs;
  fs.statSync = (path, ...rest) => {
    const stats = statSync(path, ...rest);
    if (!stats?.isFile() || String(path).startsWith(scratch)) return stats;
    seen.add(String(path));
    return Object.assign(stats, { mtime: stats.ctime });
  };
}

async function run({ tests, only, record = '' }) {
  process.env.GHOST_RECORD = record;
  const handles = () =>
    process.getActiveResourcesInfo().filter((kind) => !/^(FSReq|CloseReq|PipeWrap)/.test(kind)).length;
  const before = handles();
  await runJest(tests, only);
  // When jest collects none of the files, it calls no reporter.
  if (reporter.run.files.length === 0) send('end');
  await new Promise((resume) => setTimeout(() => setImmediate(resume)));
  const leftOpen = handles() > before;
  if (leftOpen && !exitsAtOnce) await new Promise((resume) => setTimeout(resume, lingerMs));
  // jest sets this for a log after the end. Ghost then runs the files cold, to hear what is wrong.
  if (process.exitCode) return { code: 1, spent: 'jest failed outside any test' };
  // Its type checker never reads a file again that is imported for its types alone.
  if (Object.keys(require.cache).some((path) => path.includes('/node_modules/ts-jest/')))
    return { code: 0, spent: 'ts-jest remembers types' };
  return { code: 0, spent: leftOpen ? 'a test left a timer or a socket open' : undefined };
}

async function runJest(files, selection) {
  const listeners = process.listeners('exit');
  reporter.reset(selection);
  await fromJest('jest-cli').run([
    ...files,
    ...flags,
    files.length < manyFiles || selection ? '--runInBand' : '--maxWorkers=50%',
  ]);
  for (const added of process.listeners('exit').filter((one) => !listeners.includes(one)))
    process.off('exit', added);
}

main().catch(die);
