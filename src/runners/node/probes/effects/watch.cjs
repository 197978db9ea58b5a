// Sees what code attempts beyond its own process, and tells the test or the call that it runs for.
const { AsyncLocalStorage } = require('node:async_hooks');
const childProcess = require('node:child_process');
const { syncBuiltinESMExports } = require('node:module');
const { findCaller, findOrigin } = require('./caller.cjs');
const { watchFiles } = require('./files.cjs');
const { watchHandles } = require('./handles.cjs');
const { intercept } = require('./intercept.cjs');
const { watchLooks } = require('./looks.cjs');
const { connectsToServer, watchNetwork } = require('./network.cjs');
const { Paths } = require('./paths.cjs');
const { watchRuntime } = require('./runtimes.cjs');

/** The test or the call on whose behalf code runs: an `Owner`. */
const owners = new AsyncLocalStorage();

/** A mock takes the place of the watched function, so what a test has mocked is never seen. */
function watch({ root, scratch, fallback }) {
  const findOwner = () => owners.getStore() ?? fallback?.();
  const paths = new Paths({ root, scratch });

  /** `effectOf` takes the call's arguments and its `this`, and gives the effect in words, if there is one. */
  function wrap(holder, name, effectOf) {
    intercept(holder, name, { before: (values, self) => noteEffect(effectOf(values, self)) });
  }

  function noteEffect(effect) {
    const owner = effect && findOwner();
    if (!owner) return;
    if (owner.isBystander) owner.noteAttempt('effect', effect, findOrigin(root));
    if (owner.effect) return;
    const caller = findCaller(root);
    if (caller === 'project' || (!caller && !owner.isBystander)) owner.noteEffect(effect);
  }

  const effectOnFile = (verb, target) => paths.effectOn(verb, target);
  watchFiles(wrap, effectOnFile);
  watchLooks(paths, findOwner);
  watchHandles(paths, findOwner);
  watchNetwork(wrap, effectOnFile);
  watchRuntime(wrap, { effectOnFile, connects: connectsToServer });
  watchProcesses(wrap);
  // Deno's does nothing, or throws.
  if (!process.versions.deno) syncBuiltinESMExports();
}

function watchProcesses(wrap) {
  const starts = (command) => `it starts a process (${command})`;
  // Every asynchronous way ends here, the promisified ones too.
  wrap(childProcess.ChildProcess.prototype, 'spawn', ([{ file }]) => starts(file));
  for (const name of ['spawnSync', 'execSync', 'execFileSync'])
    wrap(childProcess, name, ([command]) => starts(command));
  // Signal 0 only asks whether the process exists.
  const signals = (pid, signal) =>
    Number(pid) !== process.pid && signal !== 0 && 'it signals another process';
  wrap(process, 'kill', ([pid, signal]) => signals(pid, signal));
  wrap(childProcess.ChildProcess.prototype, 'kill', ([signal], child) => signals(child.pid, signal));
}

module.exports = { owners, watch };
