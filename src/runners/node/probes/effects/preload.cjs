// Node loads this into every process and thread of a watched run, before any module can keep a function for itself.
const { openSync, writeSync } = require('node:fs');
const { dirname } = require('node:path');
const { getEnvironmentData, setEnvironmentData } = require('node:worker_threads');
const { finishLeftovers, trackLeftovers } = require('./leftovers.cjs');
const { Owner } = require('./owner.cjs');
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
  const write = (line) => writeSync(log, `${stringify(line)}\n`);
  // Outside a test, and in a thread that one started, the runner and its compilers are at work too.
  const bystander = new Owner({ label: getEnvironmentData(labelKey) ?? '', write, isBystander: true });
  const tests = [];
  watch({ root, scratch: dirname(logPath), fallback: () => latest ?? bystander });
  trackLeftovers(bystander, entersContexts ? undefined : () => latest);
  Object.defineProperty(process, Symbol.for('ghost.effects'), {
    value: {
      enter(label) {
        latest?.end();
        latest = new Owner({ label, write });
        tests.push(latest);
        if (entersContexts) owners.enterWith(latest);
        setEnvironmentData(labelKey, label);
      },
      async leave() {
        latest?.end();
        await finishLeftovers([...tests.splice(0), bystander]);
        latest = undefined;
        setEnvironmentData(labelKey, undefined);
      },
    },
  });
}
