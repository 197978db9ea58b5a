// What one start of mocha leaves for run-mocha.mjs. What it needs is bound now, before a test can mock it.
const { closeSync, openSync, writeSync } = require('node:fs');

const { stringify } = JSON;

const summary = {
  /** Each as `{ file, error }`. With any, no test has run. */
  unloadable: [],
  /** mocha collects more files than those that were asked for. */
  hasOtherFiles: false,
  isFinished: false,
  /** By file, its `{ results, errors, leftOut }`. */
  reports: {},
  /** Files whose turn never came, since another one ended the run. */
  postponed: [],
  /** A test failed that nobody asked for, which explains mocha's status. */
  failedElsewhere: false,
  /** The first error that nothing caught. */
  lateError: undefined,
};

function saveSummary({ summaryPath }) {
  const descriptor = openSync(summaryPath, 'w');
  writeSync(descriptor, stringify(summary));
  closeSync(descriptor);
}

module.exports = { saveSummary, summary };
