// Reads which single tests to run. See runners/process/runner-message.ts.
const { readFileSync } = require('node:fs');

const { parse, stringify } = JSON;
const keys = new WeakMap();

/** The selection of a cold run. A warm one has it in its job, as `only`. */
function readSelection() {
  const path = process.env.GHOST_ONLY;
  return path ? parse(readFileSync(path, 'utf8')) : {};
}

/** `titles` are the test's suites and then its name. A file that the selection does not mention runs whole. */
function isSelected(selection, file, titles) {
  const wanted = selection?.[file];
  if (!wanted) return true;
  if (!keys.has(wanted)) keys.set(wanted, new Set(wanted.map((other) => stringify(other))));
  return keys.get(wanted).has(stringify(titles));
}

/** The wanted tests of a file that have no result among these. */
function findMissing(wanted = [], results = []) {
  const found = new Set(results.map(({ suite, name }) => stringify([...suite, name])));
  return wanted.filter((titles) => !found.has(stringify(titles)));
}

/** A regular expression that matches exactly these names. */
function toNamePattern(names) {
  const escaped = names.map((name) => name.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&'));
  return `^(?:${escaped.join('|').replaceAll('\n', '\\n')})$`;
}

module.exports = { findMissing, isSelected, readSelection, toNamePattern };
