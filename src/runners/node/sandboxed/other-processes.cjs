// Notices when code starts a process or a thread, where the recorder cannot follow it.
const childProcess = require('node:child_process');
const { subscribe } = require('node:diagnostics_channel');
const { syncBuiltinESMExports } = require('node:module');

/** These compile code for the runner, and run none of it. */
const bystanders = /\/node_modules\/esbuild\/|node:internal\/modules\/esm\/hooks/;

let started = 0;
let isWatching = false;

/** Gives a function that tells whether any has been started since. */
function watchStarts() {
  if (!isWatching) listen();
  isWatching = true;
  const before = started;
  return () => started > before;
}

function listen() {
  subscribe('child_process', noteStart);
  subscribe('worker_threads', noteStart);
  for (const name of ['spawnSync', 'execSync', 'execFileSync']) {
    childProcess[name] = new Proxy(childProcess[name], {
      apply(original, self, values) {
        noteStart();
        return Reflect.apply(original, self, values);
      },
    });
  }
  syncBuiltinESMExports();
}

function noteStart() {
  if (!bystanders.test(new Error().stack)) started++;
}

module.exports = { watchStarts };
