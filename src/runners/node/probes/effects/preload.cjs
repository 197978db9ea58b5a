// Node loads this into every process and thread of a watched run, before any module can keep a function for itself.
const { openSync, writeSync } = require('node:fs');
const { dirname } = require('node:path');
const { getEnvironmentData, setEnvironmentData } = require('node:worker_threads');
const { finishLeftovers, trackTimers } = require('./leftovers.cjs');
const { owners, watch } = require('./watch.cjs');

const { GHOST_PROBE_LOG: logPath, GHOST_PROJECT_ROOT: root } = process.env;
const { stringify } = JSON;
const labelKey = 'ghost.label';
/** Before Bun 1.5, a test that enters a context never ends. */
const entersContexts = !process.versions.bun;

/** Takes what has no owner of its own, such as the work of a hook, or of a queue that an import started. */
let latest;

// Code under test may start a process with an environment of its own making.
if (logPath && root) {
  const log = openSync(logPath, 'a');
  const ownerFor = (label) => ({
    report: (effect) => writeSync(log, `${stringify({ label, effect })}\n`),
  });
  // Outside a test, and in a thread that one started, the runner and its compilers are at work too.
  const bystander = { ...ownerFor(getEnvironmentData(labelKey) ?? ''), onlyFromProject: true };
  watch({ root, scratch: dirname(logPath), fallback: () => latest ?? bystander });
  trackTimers(entersContexts ? undefined : () => latest);
  Object.defineProperty(process, Symbol.for('ghost.effects'), {
    value: {
      enter(label) {
        latest = ownerFor(label);
        if (entersContexts) owners.enterWith(latest);
        setEnvironmentData(labelKey, label);
      },
      async leave() {
        await finishLeftovers();
        latest = undefined;
        setEnvironmentData(labelKey, undefined);
      },
    },
  });
}
