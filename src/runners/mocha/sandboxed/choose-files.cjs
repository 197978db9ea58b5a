// mocha runs all files in one process, where one may lean on another. This chooses the company of those that are asked for.
const { readFileSync } = require('node:fs');

/** A hook outside any `describe`, which holds for the tests of every file: `beforeEach(…)` at the start of a line. */
const rootHook = /^(?:(?:before|after)(?:Each)?|setup|teardown|suiteSetup|suiteTeardown)\s*\(/m;
/** Such as `describe(`, `it.skip(` or `suite (`. */
const declaresTests = /(?<![.\w])(?:describe|context|suite|it|specify|test)(?:\.\w+)?\s*\(/;

/**
 * Of the files that mocha collects, gives the `wanted` ones, those to be `loaded`, and those whose tests are `run`.
 *
 *   narrow        also loads helpers, and files with root hooks
 *   load-all      loads every file
 *   run-earlier   also runs the tests of the files ahead
 */
function chooseFiles(collected, setUpFiles, { files, skipped, scope }, { delay }) {
  const usable = collected.filter((file) => !skipped.includes(file));
  const wanted = usable.filter((file) => files.includes(file));
  const hasOthers = collected.some((file) => !files.includes(file));
  if (wanted.length === 0) return { collected, wanted, loaded: [], run: [], hasOthers };
  // Under `--delay`, any file may be the one that starts the run.
  const loadsAll = scope !== 'narrow' || delay;
  const isNeeded = (file) => wanted.includes(file) || setUpFiles.includes(file) || affectsOthers(file);
  const earlier = usable.slice(0, usable.indexOf(wanted.at(-1)) + 1);
  return {
    collected,
    wanted,
    loaded: loadsAll ? usable : usable.filter(isNeeded),
    run: scope === 'run-earlier' ? earlier : wanted,
    hasOthers,
  };
}

function affectsOthers(file) {
  try {
    const text = readFileSync(file, 'utf8');
    return rootHook.test(text) || !declaresTests.test(text);
  } catch {
    return true;
  }
}

module.exports = { chooseFiles };
