// Usage: jest-resident.cjs SETTINGS
const { realpathSync } = require('node:fs');
const { createRequire } = require('node:module');
const reporter = require('./jest-reporter.cjs');
const { send } = require('./report.cjs');
const { remember } = require('./resident.cjs');
const { die, serveJobs, withOwnTemporaryFolder } = require('./serve-jobs.cjs');

const { installed, flags, manyFiles, scratch } = JSON.parse(process.argv.pop());
const fromJest = createRequire(`${realpathSync(installed)}/`);

const seen = new Set();

async function main() {
  tellFilesApartByChangeTime();
  // jest settles on its cache folder as it loads. A file that is no test has it read its configuration and no more.
  await withOwnTemporaryFolder(scratch, () => runJest([__filename]));
  serveJobs({ run, rest: () => remember(seen, 'reloaded') });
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

async function run({ tests }) {
  const handles = () =>
    process.getActiveResourcesInfo().filter((kind) => !/^(FSReq|CloseReq|PipeWrap)/.test(kind)).length;
  const before = handles();
  await runJest(tests);
  // When jest collects none of the files, it calls no reporter.
  if (!reporter.started) send('end');
  await new Promise((resume) => setTimeout(() => setImmediate(resume)));
  return { code: 0, spent: handles() > before ? 'a test left a timer or a socket open' : undefined };
}

async function runJest(files) {
  const listeners = process.listeners('exit');
  reporter.started = false;
  await fromJest('jest-cli').run([
    ...files,
    ...flags,
    files.length < manyFiles ? '--runInBand' : '--maxWorkers=50%',
  ]);
  for (const added of process.listeners('exit').filter((one) => !listeners.includes(one)))
    process.off('exit', added);
}

main().catch(die);
