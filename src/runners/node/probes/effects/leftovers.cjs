// A runner ends its process without waiting for what the tests left behind. In a longer run, that work is done.
const { clearTimeout, setTimeout } = require('node:timers');
const { onTimer } = require('./timers.cjs');
const { owners } = require('./watch.cjs');

const maxTurns = 50;
const turnMs = 5;
const timers = new Map();

/** `fallback` gives the owner of a timer that is set in no owner's context. */
function trackTimers(fallback) {
  // Until a store has been entered, Node does not follow promises, and the first test's would reach them all.
  if (!fallback) owners.enterWith(undefined);
  onTimer((timer) => {
    const owner = owners.getStore() ?? fallback?.();
    if (owner) timers.set(timer, owner);
  });
}

/** Fires the tests' timers ahead of their time, and waits for the file operations under way. */
async function finishLeftovers() {
  for (let turn = 0; turn < maxTurns; turn++) {
    await new Promise((resume) => owners.run(undefined, setTimeout, resume, turnMs));
    const pending = [...timers].filter(([timer]) => !timer._destroyed);
    timers.clear();
    for (const [timer, owner] of pending) owners.run(owner, fire, timer);
    const usesFiles = process.getActiveResourcesInfo?.().some((type) => /^(?:FSReq|CloseReq)/.test(type));
    if (pending.length === 0 && !usesFiles) return;
  }
}

function fire(timer) {
  const { _onTimeout: callback, _timerArgs: values = [] } = timer;
  clearTimeout(timer);
  try {
    Promise.resolve(callback.apply(timer, values)).catch(() => {});
  } catch {
    // Only its effects matter.
  }
}

module.exports = { finishLeftovers, trackTimers };
