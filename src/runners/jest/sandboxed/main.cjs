// Usage: main.cjs SETTINGS ARGUMENT...
const { realpathSync } = require('node:fs');
const { createRequire } = require('node:module');
const { setTimeout } = require('node:timers');
const {
  describe,
  describeStatus,
  failFile,
  lingerMs,
  send,
  suspectFiles,
} = require('../../node/sandboxed/report.cjs');
const { readSelection } = require('../../node/sandboxed/selection.cjs');
const reporter = require('./reporter.cjs');

const [settings, ...given] = process.argv.slice(2);
const { installed, wrapper } = JSON.parse(settings);
const keptOutput = 20_000;
let output = '';
let lateError;

reporter.reset(readSelection());
keepErrorOutput();
process.on('uncaughtExceptionMonitor', (error) => {
  lateError ??= describe(error);
});
process.on('exit', conclude);

if (wrapper) {
  process.argv.splice(1, Infinity, wrapper, ...parseArguments(given), '--forceExit');
  require(wrapper);
} else {
  const { run } = createRequire(`${realpathSync(installed)}/`)('jest-cli');
  // `--forceExit` would hide the status that jest sets for a log after the end.
  run(parseArguments(given)).then(() => setTimeout(() => process.exit(), lingerMs).unref());
}

/** Tests can be narrowed only in this process. */
function parseArguments(words) {
  if (Object.keys(reporter.selection).length === 0) return words;
  return words.map((word) => (word.startsWith('--maxWorkers=') ? '--runInBand' : word));
}

function keepErrorOutput() {
  const { write } = process.stderr;
  process.stderr.write = function (text, ...rest) {
    output = (output + text).slice(-keptOutput);
    return write.call(this, text, ...rest);
  };
}

function conclude(code) {
  const { files, hasFailed, isComplete } = reporter.run;
  // When jest collects none of the files, it leaves without calling any reporter.
  if (code === 0 && files.length === 0) send('end');
  if (code === 0 || hasFailed || !isComplete) return;
  const error = lateError ?? describeStatus('jest', code, output);
  for (const file of suspectFiles(files, error)) failFile(file, error);
}
