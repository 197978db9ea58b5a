const { AsyncLocalStorage } = require('node:async_hooks');
const childProcess = require('node:child_process');
const { syncBuiltinESMExports } = require('node:module');
const { findCaller } = require('./caller.cjs');
const { watchFiles } = require('./files.cjs');
const { connectsToServer, watchNetwork } = require('./network.cjs');
const { watchRuntime } = require('./runtimes.cjs');

/** The test or the call on whose behalf code runs. Its `report` hears of its first effect. */
const owners = new AsyncLocalStorage();

/** A mock takes the place of the watched function, so what a test has mocked is never seen. */
function watch({ root, scratch, fallback }) {
  /** `effectOf` takes the call's arguments and its `this`, and gives the effect in words, if there is one. */
  function wrap(holder, name, effectOf) {
    if (typeof holder[name] !== 'function') return;
    holder[name] = new Proxy(holder[name], {
      apply(original, self, values) {
        try {
          note(effectOf(values, self));
        } catch {
          // The function itself says what is wrong with its arguments.
        }
        return Reflect.apply(original, self, values);
      },
    });
  }

  function note(effect) {
    const owner = effect && (owners.getStore() ?? fallback?.());
    if (!owner || owner.reported) return;
    const caller = findCaller(root);
    if (caller === 'loader' || (owner.onlyFromProject && caller !== 'project')) return;
    owner.reported = true;
    owner.report(effect);
  }

  const effectOnFile = watchFiles(wrap, { root, scratch });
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
