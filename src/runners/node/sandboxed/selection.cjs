// Reads which single tests to run. See run/selection.ts.
const { readFileSync } = require('node:fs');

const { parse, stringify } = JSON;

/** The selection of a cold run. A warm one has it in its job, as `only`. */
function readSelection() {
  const path = process.env.GHOST_ONLY;
  return path ? parse(readFileSync(path, 'utf8')) : {};
}

/** `titles` are the test's suites and then its name. A file that the selection does not mention runs whole. */
function isSelected(selection, file, titles) {
  const wanted = selection?.[file];
  return !wanted || wanted.some((other) => stringify(other) === stringify(titles));
}

/** For a runner that filters by one pattern, which it tries on a test's titles joined by `separator`. */
function toNamePattern(tests, separator) {
  const escaped = tests.map((titles) => titles.join(separator).replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&'));
  return `^(?:${escaped.join('|').replaceAll('\n', '\\n')})$`;
}

module.exports = { isSelected, readSelection, toNamePattern };
