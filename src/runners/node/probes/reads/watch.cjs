// Logs what the project's code reads of the clock, chance, the locale and the environment, for each test.
const { writeSync } = require('node:fs');
const vm = require('node:vm');
const { findReader } = require('./reader.cjs');
const { isClockSet, watchCrypto, watchSources } = require('./sources.cjs');
const { watchVariables } = require('./variables.cjs');

const { stringify } = JSON;

/** `log` is the open probe log. */
function watchReads(root, log) {
  const stored = new Set();
  const reads = {
    root,
    test: startTest(undefined),
    /** With `direct`, a go-between's read does not count. */
    note(kind, name, { value, direct } = {}) {
      const reader = findReader(root);
      if (!reader || (direct && reader.through)) return false;
      const { label, logged } = reads.test;
      const spelt = kind === 'variable' ? name : (reader.through ?? name);
      // Under Bun a test's own function looks like a module's body.
      const importing = label && process.versions.bun ? undefined : reader.importing;
      const read = { kind, name: spelt, file: importing ?? reader.file, value };
      if (importing) write(stored, { label: '', read });
      else if (label) write(logged, { label, read });
      return true;
    },
  };

  function write(known, entry) {
    const line = `${stringify(entry)}\n`;
    if (!known.has(line)) writeSync(log, line);
    known.add(line);
  }

  function watchRealm(realm) {
    watchSources(realm, reads);
    watchVariables(realm, reads);
  }

  watchCrypto(reads);
  watchRealm(globalThis);
  if (!process.versions.bun && !process.versions.deno) onRealm(watchRealm);
  const enter = (label) => {
    reads.test = startTest(label);
  };
  Object.defineProperty(process, Symbol.for('ghost.reads'), { value: { enter, isClockSet } });
}

function startTest(label) {
  return { label, logged: new Set(), pinned: new Set(), hasLocalDate: false, hasDrawn: false };
}

/** Jest gives each test file globals of its own. They are ready when it first compiles a module for them. */
function onRealm(listener) {
  const seen = new WeakSet();
  const { runInContext } = vm.Script.prototype;
  const { compileFunction } = vm;
  function meet(context) {
    if (!context || seen.has(context)) return;
    const realm = runInContext.call(new vm.Script('globalThis'), context);
    if (!realm.process?.env) return;
    seen.add(context);
    listener(realm);
  }
  vm.Script.prototype.runInContext = function (context, ...rest) {
    meet(context);
    return runInContext.call(this, context, ...rest);
  };
  vm.compileFunction = (code, parameters, options) => {
    meet(options?.parsingContext);
    return compileFunction(code, parameters, options);
  };
}

module.exports = { watchReads };
